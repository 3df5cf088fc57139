// On some clouds a resource is known by its physical ID alone, so one that goes to another nested stack is kept.

import type { Change } from '../../providers/contract/changes.js';
import type { Rehearsal, RehearsedResource, RehearsedStack } from '../../providers/contract/rehearsal.js';
import { isWithin, pathOf } from '../../providers/neutral/stack-paths.js';
import { resourcesOf } from './changes.js';

export interface SettledChanges {
  readonly changes: readonly Change[];
  /** The old resources by path. One that moves is also under its new path. */
  readonly olds: ReadonlyMap<string, RehearsedResource>;
}

/** Turns the removal and the addition of one and the same resource into whatever changes in it. */
export function settleMoves(
  changes: readonly Change[],
  before: RehearsedStack,
  after: RehearsedStack,
  rehearsal: Rehearsal,
): SettledChanges {
  const [olds, nexts] = [resourcesOf(before), resourcesOf(after)];
  if (!rehearsal.keepsMovedResources) return { changes, olds };
  const [existing, remaining] = [byPhysicalId(olds), byPhysicalId(nexts)];
  const settled = changes.flatMap((change): Change[] => {
    const path = pathOf(change.stack, change.id);
    if (change.action === 'remove') return remaining.has(olds.get(path)?.physicalId) ? [] : [change];
    const next = change.action === 'add' ? nexts.get(path) : undefined;
    const old = existing.get(next?.physicalId);
    if (!old || !next) return [change];
    olds.set(path, old);
    const difference = rehearsal.compare(change.type, old.definition, next.definition);
    return difference ? [{ ...change, ...difference }] : [];
  });
  const isVacated = ({ stack, id, action }: Change): boolean =>
    action === 'remove' &&
    olds.get(pathOf(stack, id))?.child !== undefined &&
    !settled.some((other) => isWithin(other.stack, pathOf(stack, id)));
  return { changes: settled.map((change) => (isVacated(change) ? { ...change, isAtRisk: false } : change)), olds };
}

/** Nested stacks are left out, and so are resources that could not be evaluated. */
function byPhysicalId(resources: ReadonlyMap<string, RehearsedResource>): Map<string | undefined, RehearsedResource> {
  const real = [...resources.values()].filter(({ child, physicalId }) => !child && physicalId !== '');
  return new Map(real.map((resource) => [resource.physicalId, resource]));
}
