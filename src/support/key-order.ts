// JavaScript lists the keys of an object that are whole numbers first, in ascending order, whenever they were added.
// That alters a template where a map becomes text, so the order of such a map's keys is recorded beside it.

const orders = new WeakMap<object, Set<string>>();

/** Call it before a key is added to a map. Nothing is recorded until the map has a key of digits. */
export function recordKey(map: object, key: string): void {
  const order = orders.get(map);
  if (order) order.add(key);
  else if (key.charCodeAt(0) <= 57 && /^\d+$/.test(key)) orders.set(map, new Set([...Object.keys(map), key]));
}

/** A map's keys in the order in which they were written. */
export function orderedKeys(map: object): string[] {
  const order = orders.get(map);
  return order
    ? [...new Set([...order, ...Object.keys(map)])].filter((key) => Object.hasOwn(map, key))
    : Object.keys(map);
}

export function orderedEntries<T>(map: Readonly<Record<string, T>>): [string, T][] {
  return orderedKeys(map).map((key) => [key, map[key] as T]);
}

/** A copy of plain data whose maps give their keys in the written order to anyone, `JSON.stringify` included. */
export function inWrittenOrder<T>(value: T): T {
  if (Array.isArray(value)) return value.map(inWrittenOrder) as T;
  if (typeof value !== 'object' || value === null) return value;
  return mapInOrder(
    orderedEntries(value as Record<string, unknown>).map(([key, item]) => [key, inWrittenOrder(item)]),
  ) as T;
}

function mapInOrder(entries: readonly (readonly [string, unknown])[]): object {
  const map = Object.fromEntries(entries);
  if (Object.keys(map).every((key, at) => key === entries[at]?.[0])) return map;
  orders.set(map, new Set(entries.map(([key]) => key)));
  return new Proxy(map, { ownKeys: orderedKeys });
}

/** `JSON.parse` that keeps the order of keys. */
export function parseInOrder<T>(text: string): T {
  if (!/"\d+"\s*:/.test(text)) return JSON.parse(text);
  // With a prefix, no key is a number while it is parsed.
  const prefixed = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g, (token, colon) =>
    colon ? `"_${token.slice(1)}` : token,
  );
  return JSON.parse(prefixed, (_, value) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? mapInOrder(Object.entries(value).map(([key, item]) => [key.slice(1), item]))
      : value,
  );
}
