/** What a resource's ID tells of it. */
export interface ResourceName {
  /** Such as `Microsoft.Network/virtualNetworks/subnets`. */
  readonly type: string;
  /** With its parents' names: `main/web`. */
  readonly name: string;
}

/** The end of an ID, from `/providers`. Undefined if the names do not match the levels of the type. */
export function providerPath(type: string, names: readonly string[]): string | undefined {
  const [namespace, ...levels] = type.split('/').filter(Boolean);
  if (levels.length === 0 || levels.length !== names.length) return undefined;
  return `/providers/${namespace}/${levels.map((level, index) => `${level}/${names[index]}`).join('/')}`;
}

export function parseId(id: string): ResourceName {
  const parts = id.split('/').filter(Boolean);
  // Keys and values alternate, so a resource that is itself named `providers` is not taken for the key.
  const start = parts.findLastIndex((part, index) => index % 2 === 0 && part.toLowerCase() === 'providers');
  if (start < 0) return { type: `Microsoft.Resources/${parts.at(-2) ?? ''}`, name: parts.at(-1) ?? '' };
  const rest = parts.slice(start + 2);
  return {
    type: [parts[start + 1], ...rest.filter((_, index) => index % 2 === 0)].join('/'),
    name: rest.filter((_, index) => index % 2 === 1).join('/'),
  };
}
