import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../../providers/contract/changes.js';
import type { Language } from '../../providers/contract/language.js';
import type { Rehearsal, RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Bundle, Outline } from '../../providers/contract/templates.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { resourcesOf } from './changes.js';
import { exportsOf } from './exports.js';
import type { Contents, StackRecord } from './record.js';

export interface Failure {
  readonly stack: string;
  /** The stack's own name if no resource is to blame. */
  readonly id: string;
  readonly type: string;
  readonly reason: string;
}

/** Whether everything other than the resources is unchanged. A failed stack always needs an update. */
export function isUnchanged(before: StackRecord, after: Contents, language: Language): boolean {
  const comparedParts = ({ tags, notificationTopics, imports, stack, bundle }: Contents): unknown[] => [
    [tags, notificationTopics, imports],
    [stack.parameters, stack.outputs, exportsOf(stack)],
    unordered(language.outline(bundle)),
  ];
  return !before.status.endsWith('_FAILED') && isDeepStrictEqual(comparedParts(before), comparedParts(after));
}

/** The order in which resources are written means nothing. */
function unordered({ resources, ...rest }: Outline): unknown {
  return [
    rest,
    new Map(resources.map(({ child, ...resource }) => [resource.id, [resource, child && unordered(child)]])),
  ];
}

/** The first change that the cloud would refuse. */
export function forbiddenChange(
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

/** Notes on replacements that a real cloud may refuse. */
export function replacementNotes(changes: readonly Change[], before: RehearsedStack, after: RehearsedStack): string[] {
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
