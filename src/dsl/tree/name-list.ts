import type { NameForm } from '../dialect/dialect.js';
import { Branch, plain, type Step } from './branch.js';
import type { Author, Tree } from './tree.js';

/** Adds the names that a list lacks. The list remembers its names, so that many calls take linear time in all. */
export function addNames(
  tree: Tree,
  steps: readonly Step[],
  names: readonly string[],
  author: Author,
  { itemOf = (name) => name, namesOf = (item) => [item] }: NameForm = {},
): void {
  const existing = tree.contentAt(steps);
  if (existing === undefined && names.length === 0) return;
  if (existing === undefined) tree.set(steps, [...new Set(names)].map(itemOf), author);
  else if (!(existing instanceof Branch && existing.isList)) tree.set(steps, [plain(existing)], author);
  const list = tree.contentAt(steps) as Branch;
  list.names ??=
    existing === undefined ? { known: new Set(names), count: list.entries.size } : { known: new Set(), count: 0 };
  const index = list.names;
  for (; index.count < list.entries.size; index.count++) {
    const entry = list.entries.get(String(index.count));
    for (const name of entry ? namesOf(plain(entry.content)) : []) index.known.add(name);
  }
  const added = [...new Set(names)].filter((name) => !index.known.has(name));
  if (added.length === 0) return;
  tree.append(steps, added.map(itemOf), author);
  for (const name of added) index.known.add(name);
  index.count = list.entries.size;
}
