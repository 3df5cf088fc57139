/** Adds an item to the list that a map has under a key, or starts that list. */
export function addTo<Key, T>(index: Map<Key, T[]>, key: Key, item: T): void {
  const group = index.get(key);
  if (group) group.push(item);
  else index.set(key, [item]);
}

/** The items that share each key. */
export function indexBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, [T, ...T[]]> {
  const groups = new Map<Key, [T, ...T[]]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** The same groups, in the order in which their keys first occur. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  return [...indexBy(items, keyOf).values()];
}
