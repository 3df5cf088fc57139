export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** Copies a list or a plain object with each member changed. Any other value is returned as it is. */
export function mapMembers(value: unknown, change: (member: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => change(item));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, change(member)]));
}

/** The data of a value, with each expression replaced by its operation and arguments. */
export function contentOf(value: unknown): unknown {
  const isExpression = typeof value === 'object' && value !== null && !isRecord(value) && 'term' in value;
  return mapMembers(isExpression ? value.term : value, contentOf);
}
