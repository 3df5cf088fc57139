import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../../providers/contract/driver.js';
import type { Bundle, Outline } from '../../providers/contract/provider.js';
import type { Rehearsal, RehearsedStack } from '../../providers/contract/rehearsal.js';
import { pathOf } from '../../providers/shared/stack-paths.js';
import { resourcesOf } from './changes.js';
import { exportsOf } from './exports.js';
import type { StackRecord } from './record.js';
import type { Failure, Rehearsed, Tools } from './rehearse.js';

/** Whether all but the resources is as it was, in a stack that has no failure to clear. */
export function isUnchanged(before: StackRecord, after: Rehearsed['result'], outline: Tools['outline']): boolean {
  const essence = ({ tags, notificationTopics, imports, stack, bundle }: Rehearsed['result']): unknown[] => [
    [tags, notificationTopics, imports],
    [stack.parameters, stack.outputs, exportsOf(stack)],
    unordered(outline(bundle)),
  ];
  return !before.status.endsWith('_FAILED') && isDeepStrictEqual(essence(before), essence(after));
}

/** The order in which resources are written means nothing. */
function unordered({ resources, ...rest }: Outline): unknown {
  return [
    rest,
    new Map(resources.map(({ child, ...resource }) => [resource.id, [resource, child && unordered(child)]])),
  ];
}

/** The first change that the cloud would refuse. */
export function refusal(
  changes: readonly Change[],
  deployed: Bundle,
  next: Bundle,
  rehearsal: Rehearsal,
): Failure | undefined {
  for (const change of changes) {
    const reason = rehearsal.forbids?.(change, deployed, next);
    if (reason) return { stack: change.stack, id: change.id, type: change.type, reason };
  }
  return undefined;
}

/** What the list of changes does not show. */
export function remarks(changes: readonly Change[], before: RehearsedStack, after: RehearsedStack): string[] {
  const [old, next] = [resourcesOf(before), resourcesOf(after)];
  return changes.flatMap(({ stack, id, action }) => {
    const path = pathOf(stack, id);
    const [was, is] = [old.get(path), next.get(path)];
    if (action !== 'replace') return [];
    if (was?.type !== is?.type) return `${path} changes its type, which a cloud may refuse: give it a new logical name`;
    if (was?.physicalId !== is?.physicalId) return [];
    return `${path} is replaced but keeps its name, which a cloud may refuse: give it a new name`;
  });
}
