// What a drift-aware change set says about drift. An ordinary one has none of these fields.

import type { ResourceChange, ResourceChangeDetail } from '@aws-sdk/client-cloudformation';
import { pathOf } from '../../../neutral/stack-paths.js';
import { type ChangeSet, changeSetAt } from './read-change-set.js';

/** Whether a value was changed from outside, which no template can disprove. */
export function isDrift({ Target }: ResourceChangeDetail): boolean {
  return Target?.Drift !== undefined;
}

export function isDrifted({ ResourceDriftStatus: status, Details = [] }: ResourceChange): boolean {
  return status === 'MODIFIED' || status === 'DELETED' || Details.some(isDrift);
}

export function hasDrifted(root: ChangeSet, path: string, id: string): boolean {
  return changeSetAt(root, path)?.changes.some((each) => each.LogicalResourceId === id && isDrifted(each)) ?? false;
}

/** What a drift-aware change set says of its resources, beside their changes. */
export function driftNotes({ path, changes, children }: ChangeSet): string[] {
  const own = changes.flatMap((change) => {
    const { Action, ResourceDriftStatus: status, ResourceDriftIgnoredAttributes: ignored = [] } = change;
    const name = pathOf(path, change.LogicalResourceId ?? '');
    if (Action === 'SyncWithActual') return `${name} already matches the template, so only its record changes`;
    if (status === 'DELETED' && Action !== 'Remove') {
      return `${name} was deleted outside the stack, and is created again without its data`;
    }
    if (status === 'UNKNOWN' || status === 'UNSUPPORTED')
      return `the drift of ${name} is not known, and is not put back`;
    return ignored.length > 0
      ? `drift in ${ignored.map(({ Path }) => Path).join(', ')} of ${name} is not put back`
      : [];
  });
  return [...own, ...[...children.values()].flatMap(driftNotes)];
}
