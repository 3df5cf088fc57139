import { UsageError } from './errors.js';

/**
 * Reads `Name:value` and `Name=value`, split at the first of either. A comma starts another pair only
 * where a declared name follows it, so `Zones:a,b` is one. Values may be secret, and no error shows them.
 */
export function parsePairs(
  flag: string,
  texts: readonly string[],
  isDeclared: (name: string) => boolean,
): [string, string][] {
  const pairs: [string, string][] = [];
  for (const text of texts) {
    for (const [index, piece] of text.split(',').entries()) {
      const at = piece.search(/[:=]/);
      const name = piece.slice(0, Math.max(at, 0)).trim();
      const last = pairs.at(-1);
      if (index > 0 && last && !(name && isDeclared(name))) last[1] += `,${piece}`;
      else if (name) pairs.push([name, piece.slice(at + 1)]);
      else
        throw new UsageError({
          message: `${flag} was given something that is not a pair`,
          hint: `write ${flag} Name:value`,
        });
    }
  }
  return pairs;
}
