// With rollback disabled, CloudFormation fails an update at its first replacement and leaves it in UPDATE_FAILED.
// In express mode it cannot be rolled back from there, so even a replacement that is only possible is refused.

import { SparkleError } from '../../../../support/errors.js';
import type { Change, ChangeAction } from '../../../contract/changes.js';
import type { DeployRequest } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { STACK_TYPE } from '../../model/keys.js';
import type { PlanMethod } from './methods.js';

const RULE = 'CloudFormation cannot replace a resource while rollback is disabled';

export function noRollbackNotes(request: DeployRequest, changes: readonly Change[], method: PlanMethod): string[] {
  if (request.rollback) return [];
  const refused = request.express || method === 'change-set' ? refusedReplacements(request, changes) : '';
  if (refused) return [`${RULE}, so this update cannot run with --no-rollback: it ${refused}`];
  const all = [pathsOf(changes, 'replace'), pathsOf(changes, 'may-replace')].filter(Boolean).join(', ');
  return all ? [`${RULE}: with --no-rollback, the update stops in UPDATE_FAILED if it has to replace ${all}`] : [];
}

/** Refuses to start a change set that is certain to stop half way. */
export function checkNoRollback(request: DeployRequest, changes: readonly Change[]): void {
  const refused = refusedReplacements(request, changes);
  if (request.rollback || !refused) return;
  throw new SparkleError({
    message: `stack '${request.name}' was not updated: the plan ${refused}, and ${RULE}`,
    hint: 'run it again without --no-rollback, or with --rollback if the configuration disables it',
  });
}

function refusedReplacements({ express }: DeployRequest, changes: readonly Change[]): string {
  const certain = pathsOf(changes, 'replace');
  if (certain || !express) return certain && `replaces ${certain}`;
  const unseen = changes.filter(
    ({ stack, id, type }) => type === STACK_TYPE && !changes.some((each) => each.stack === pathOf(stack, id)),
  );
  const children = pathsOf(unseen, 'modify');
  const possible = pathsOf(changes, 'may-replace') || (children && `what is in ${children}`);
  return possible && `may replace ${possible}`;
}

function pathsOf(changes: readonly Change[], wanted: ChangeAction): string {
  return changes
    .filter(({ action }) => action === wanted)
    .map(({ stack, id }) => pathOf(stack, id))
    .join(', ');
}
