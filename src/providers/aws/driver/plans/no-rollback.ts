// With rollback disabled, CloudFormation fails an update at its first replacement and leaves it in UPDATE_FAILED.

import { SparkleError } from '../../../../support/errors.js';
import type { Change, ChangeAction, DeployRequest } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { PlanMethod } from './methods.js';

const RULE = 'CloudFormation cannot replace a resource while rollback is disabled';

export function noRollbackNotes(request: DeployRequest, changes: readonly Change[], method: PlanMethod): string[] {
  if (request.rollback) return [];
  const [certain, possible] = [pathsOf(changes, 'replace'), pathsOf(changes, 'may-replace')];
  if (certain && method === 'change-set') {
    return [`${RULE}, so this update cannot run with --no-rollback: it replaces ${certain}`];
  }
  const all = [certain, possible].filter(Boolean).join(', ');
  return all ? [`${RULE}: with --no-rollback, the update stops in UPDATE_FAILED if it has to replace ${all}`] : [];
}

/** Refuses to start a change set that is certain to stop half way. */
export function checkNoRollback({ name, rollback }: DeployRequest, changes: readonly Change[]): void {
  const replaced = pathsOf(changes, 'replace');
  if (rollback || !replaced) return;
  throw new SparkleError({
    message: `stack '${name}' was not updated: the plan replaces ${replaced}, and ${RULE}`,
    hint: 'run it again without --no-rollback, or with --rollback if the configuration disables it',
  });
}

function pathsOf(changes: readonly Change[], wanted: ChangeAction): string {
  return changes
    .filter(({ action }) => action === wanted)
    .map(({ stack, id }) => pathOf(stack, id))
    .join(', ');
}
