import { isDeepStrictEqual } from 'node:util';
import { isMap, own, type Path } from '../../support/values.js';

/** A place where two values differ. A side that has nothing there is undefined. */
export interface LeafDifference<T> {
  readonly path: Path;
  readonly before: T | undefined;
  readonly after: T | undefined;
}

/**
 * The innermost differences between two values. Lists of different lengths are compared whole.
 * `mayChange` picks out the new values that count as different even where both sides read the same.
 */
export function leafDifferences<T>(
  before: T | undefined,
  after: T | undefined,
  mayChange: (value: T) => boolean = () => false,
  path: Path = [],
): LeafDifference<T>[] {
  const areLists = Array.isArray(before) && Array.isArray(after) && before.length === after.length;
  if (areLists || (isMap(before as unknown) && isMap(after as unknown))) {
    const [old, next] = [before, after] as [Record<string, T>, Record<string, T>];
    return [...new Set([...Object.keys(next), ...Object.keys(old)])].flatMap((key) =>
      leafDifferences(own(old, key), own(next, key), mayChange, [...path, key]),
    );
  }
  const differs = !isDeepStrictEqual(before, after) || (after !== undefined && mayChange(after));
  return differs ? [{ path, before, after }] : [];
}
