import type { Origin } from '../../dsl/origin.js';
import { Branch, type Content, type Entry } from '../../dsl/tree/branch.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import { isMap, type Path } from '../../support/values.js';

/** The last write at this path, or at the nearest one above it. */
export function originAt(branch: Branch, [key = '', ...rest]: Path): Origin | undefined {
  const entry = branch.entries.get(key);
  const below = entry?.content instanceof Branch && rest.length > 0 ? originAt(entry.content, rest) : undefined;
  return below ?? entry?.origin;
}

export function removeAt(branch: Branch, [key = '', ...rest]: Path): void {
  const content = branch.entries.get(key)?.content;
  if (rest.length === 0) branch.entries.delete(key);
  else if (content instanceof Branch) removeAt(content, rest);
}

/** Stores the values that differ between two plain copies of a branch. Each keeps the origin of the one it replaces. */
export function storeChanges(branch: Branch, before: ValueMap, after: ValueMap): void {
  for (const [key, entry] of branch.entries) {
    const [old, value] = [before[key], after[key] as Value];
    if (old === value) continue;
    if (entry.content instanceof Branch) storeChanges(entry.content, old as ValueMap, value as ValueMap);
    else branch.entries.set(key, { ...entry, content: contentOf(value, branch, key, entry) });
  }
}

function contentOf(value: Value, parent: Branch, key: string, like: Entry): Content {
  if (!isMap(value)) return value as Content;
  const branch = new Branch(parent.member({ key, exact: true }).shape, false, parent, key);
  for (const [name, item] of Object.entries(value)) {
    branch.entries.set(name, { ...like, content: contentOf(item, branch, name, like), warnings: undefined });
  }
  return branch;
}
