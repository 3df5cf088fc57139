import { isDeepStrictEqual } from 'node:util';
import { formatPath, propertyOf } from '../../comparison/paths.js';
import type { Change, ValueChange } from '../../providers/contract/changes.js';
import type { Equality } from '../../providers/contract/language.js';
import type { Rehearsal, RehearsedResource, RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Outline } from '../../providers/contract/templates.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { editsOf } from '../../values/edits.js';
import { maskText, maskValue } from './secrets.js';

export const NO_STACK: RehearsedStack = { parameters: {}, resources: [], outputs: {}, exports: {} };

/** Every resource at any depth, by its path. */
export function resourcesOf(root: RehearsedStack, stack = ''): Map<string, RehearsedResource> {
  const found = new Map<string, RehearsedResource>();
  for (const resource of root.resources) {
    const path = pathOf(stack, resource.id);
    found.set(path, resource);
    if (resource.child) for (const entry of resourcesOf(resource.child, path)) found.set(...entry);
  }
  return found;
}

/** The changes in the order in which they would be made: a nested stack just before its contents, and removals last. */
export function changesBetween(
  before: RehearsedStack,
  after: RehearsedStack,
  compare: Rehearsal['compare'],
  stack = '',
): Change[] {
  const left = new Map(before.resources.map((resource) => [resource.id, resource]));
  const inside = (old: RehearsedResource | undefined, next: RehearsedResource | undefined, id: string): Change[] =>
    old?.child || next?.child
      ? changesBetween(old?.child ?? NO_STACK, next?.child ?? NO_STACK, compare, pathOf(stack, id))
      : [];
  const made = after.resources.flatMap((next): Change[] => {
    const { id, type } = next;
    const old = left.get(id);
    left.delete(id);
    const nested = inside(old, next, id);
    if (!old && next.adopted) {
      const contents = nested.map((change): Change => ({ ...change, action: 'import' }));
      return [{ stack, id, type, action: 'import', properties: [], identifier: next.adopted }, ...contents];
    }
    if (!old) return [{ stack, id, type, action: 'add', properties: [] }, ...nested];
    if (old.type !== type) return [{ stack, id, type, action: 'replace', properties: ['Type'] }, ...nested];
    const difference = compare(type, old.definition, next.definition);
    if (difference) return [{ stack, id, type, ...difference }, ...nested];
    const touched = nested.length > 0 || !isDeepStrictEqual(old.child?.outputs, next.child?.outputs);
    return touched ? [{ stack, id, type, action: 'modify', properties: [] }, ...nested] : [];
  });
  const removed = [...left.values()].reverse().flatMap((old): Change[] => [
    {
      stack,
      id: old.id,
      type: old.type,
      action: 'remove',
      properties: [],
      ...(old.retained && { disposal: 'retain' }),
    },
    ...inside(old, undefined, old.id),
  ]);
  return [...made, ...removed];
}

/** The changes, each with the evaluated values that differ. Secrets are masked. */
export function withValues(
  changes: readonly Change[],
  olds: ReadonlyMap<string, RehearsedResource>,
  after: RehearsedStack,
  equality: Equality,
): Change[] {
  const nexts = resourcesOf(after);
  return changes.map((change) => {
    const path = pathOf(change.stack, change.id);
    const [old, next] = [olds.get(path), nexts.get(path)];
    if (!old || !next || old.type !== next.type) return change;
    const values = editsOf(old.definition, next.definition, equality)
      .filter((edit) => edit.path.length === 1 || change.properties.includes(propertyOf(edit.path)))
      .map(
        (edit): ValueChange => ({
          path: maskText(formatPath(edit.path)),
          ...(edit.before !== undefined && { before: maskValue(edit.before) }),
          ...(edit.after !== undefined && { after: maskValue(edit.after) }),
        }),
      );
    return values.length > 0 ? { ...change, values } : change;
  });
}

/** A template's resources as written, for the plan of one that cannot be evaluated to its end. */
export function asWritten(outline: Outline): RehearsedStack {
  const resources = outline.resources.map(({ id, type, body, child }) => ({
    id,
    type,
    physicalId: '',
    definition: body,
    ...(child && { child: asWritten(child) }),
  }));
  return { ...NO_STACK, resources };
}
