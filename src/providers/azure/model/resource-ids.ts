import { splitAtMarks } from '../../../values/marks.js';

/** What a resource's ID tells of it. */
export interface ResourceName {
  /** Such as `Microsoft.Network/virtualNetworks/subnets`. */
  readonly type: string;
  /** With its parents' names: `main/web`. */
  readonly name: string;
}

/** Splits at each `/` that is known to be there. */
export function segmentsOf(text: string): string[] {
  const segments = [''];
  for (const [index, piece] of splitAtMarks(text).entries()) {
    const [first = '', ...others] = index % 2 ? [piece] : piece.split('/');
    segments.push(segments.pop() + first, ...others);
  }
  return segments;
}

/** The end of an ID, from `/providers`. Undefined if the names do not match the levels of the type. */
export function providerPath(type: string, names: readonly string[]): string | undefined {
  const [namespace, ...levels] = segmentsOf(type).filter(Boolean);
  if (levels.length === 0 || levels.length !== names.length) return undefined;
  return `/providers/${namespace}/${levels.map((level, index) => `${level}/${names[index]}`).join('/')}`;
}

export function parseId(id: string): ResourceName {
  const parts = segmentsOf(id).filter(Boolean);
  // Keys and values alternate, so a resource that is itself named `providers` is not taken for the key.
  const start = parts.findLastIndex((part, index) => index % 2 === 0 && part.toLowerCase() === 'providers');
  if (start < 0) return { type: `Microsoft.Resources/${parts.at(-2) ?? ''}`, name: parts.at(-1) ?? '' };
  const rest = parts.slice(start + 2);
  return {
    type: [parts[start + 1], ...rest.filter((_, index) => index % 2 === 0)].join('/'),
    name: rest.filter((_, index) => index % 2 === 1).join('/'),
  };
}
