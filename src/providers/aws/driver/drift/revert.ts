// What a drift-aware change set does not say by itself: the drift that it leaves, and the nested stacks that it misses.

import { SparkleError } from '../../../../support/errors.js';
import type { Change } from '../../../contract/changes.js';
import type { DriftDifference, DriftedResource } from '../../../contract/drift.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { ifRefused } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { type PreviewWithImports, previewWithImports } from '../imports/plan.js';
import { methodFor } from '../plans/methods.js';
import type { Submission } from '../plans/submission.js';
import { readDeployed } from '../stacks/read.js';
import { driftIn } from './detect.js';

const pathOfEntry = ({ stack, id }: Pick<Change, 'stack' | 'id'>): string => pathOf(stack, id);

/** Previews an update that reverts drift, and accounts for every resource that has drifted. */
export async function previewRevert(session: Session, submission: Submission): Promise<PreviewWithImports> {
  const { stack } = submission;
  if (!stack) return previewWithImports(session, submission);
  if (methodFor(session) === 'direct') {
    throw new SparkleError({
      message: "drift can only be reverted by a change set, and this location uses 'method: direct'",
      hint: "set 'method: change-set' for the location, or leave out --revert-drift",
    });
  }
  const deployed = await readDeployed(session, stack.StackId, { lenient: true });
  const drift = await driftIn(session, deployed).catch(ifRefused);
  const planned = await previewWithImports(session, submission);
  const { covered = [], method } = planned;
  const isUncovered = (path: string): boolean => method === 'change-set' && !covered.includes(path);
  const drifted = drift?.resources ?? [];
  const possible = drifted.filter((each) => isUncovered(each.stack));
  const left = drifted.filter((each) => !possible.includes(each)).flatMap((each) => leftBehind(each, planned.changes));
  const uncovered = deployed.tree.map(({ path }) => path).filter(isUncovered);
  const notes = [
    ...planned.notes,
    !drift && 'CloudFormation refused to detect drift, so any that this update leaves is not known',
    left.length > 0 && `CloudFormation does not put back the drift of ${left.join(', ')}`,
    uncovered.length > 0 &&
      `no change set covers ${uncovered.join(', ')}: drift there may or may not be put back, so check it afterwards`,
    method === 'change-set' &&
      'reverting drift can also undo what another stack attached to these resources, such as a policy or a rule',
  ];
  return { ...planned, changes: withReverts(planned.changes, possible), notes: notes.filter((note) => note !== false) };
}

/** The resource, or those of its properties, that no change puts back. */
function leftBehind(resource: DriftedResource, changes: readonly Change[]): string[] {
  const path = pathOfEntry(resource);
  const change = changes.find((each) => pathOfEntry(each) === path);
  if (!change) return [path];
  const names = resource.differences.map(propertyIn).filter((name) => !change.properties.includes(name));
  return change.action === 'modify' ? [...new Set(names)].map((name) => `${path}.${name}`) : [];
}

function propertyIn({ path }: DriftDifference): string {
  return path.split('.')[1] ?? path;
}

function withReverts(changes: readonly Change[], drifted: readonly DriftedResource[]): Change[] {
  const all = new Map(changes.map((change) => [pathOfEntry(change), change]));
  for (const { stack, id, type, status, differences } of drifted) {
    const action = status === 'deleted' ? 'add' : 'modify';
    const known = all.get(pathOf(stack, id)) ?? { stack, id, type, action, properties: [] };
    const values = differences.map(({ path, actual, expected }) => ({
      path,
      before: actual,
      after: expected,
      drifted: true,
    }));
    const properties = [...new Set([...known.properties, ...differences.map(propertyIn)])];
    all.set(pathOf(stack, id), { ...known, properties, values: [...(known.values ?? []), ...values] });
  }
  return [...all.values()];
}
