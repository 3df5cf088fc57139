import { orderedKeys } from '../support/key-order.js';
import { isMap, type Json, type JsonMap, own, type Path } from '../support/values.js';

/** One value that differs between two. */
export interface Edit {
  readonly path: readonly string[];
  readonly action: 'add' | 'modify' | 'remove';
  readonly before?: Json;
  readonly after?: Json;
}

export interface Comparison {
  /** Whether `5` and `"5"` are one value. */
  readonly scalarsAreText?: boolean;
  /** Whether the value under this key is turned into text, so that the order of its keys and its types count. */
  isSerialized?(key: string): boolean;
  /** The older side was read back from a cloud, which may have garbled its text. */
  readonly isLive?: boolean;
  /** A list that grows or shrinks is one edit, so that every path means the same on both sides. */
  readonly keepsIndexes?: boolean;
  /** Picks out the new values that count as edited even where both sides read the same. */
  mayChange?(after: Json): boolean;
}

type Side = Json | undefined;

/** Every value that differs between two, each at its deepest path. */
export function editsOf(before: Side, after: Side, how: Comparison, path: readonly string[] = []): Edit[] {
  // A resource's first or last property comes and goes like any other.
  if (
    path.length === 1 &&
    isInProperties(path) &&
    (before === undefined ? isMap(after) : after === undefined && isMap(before))
  ) {
    return editsOf(before ?? {}, after ?? {}, how, path);
  }
  if (isMap(before) && isMap(after)) {
    return keysOfBoth(before, after).flatMap((key) => {
      const compare = how.isSerialized?.(key) ? serializedEdits : editsOf;
      return compare(own(before, key), own(after, key), how, [...path, key]);
    });
  }
  if (Array.isArray(before) && Array.isArray(after) && (!how.keepsIndexes || before.length === after.length))
    return listEdits(before, after, how, path);
  if (isSameScalar(before, after, how) && !how.mayChange?.(after ?? null)) return [];
  if (before === undefined) return [{ path, action: 'add', after }];
  return after === undefined ? [{ path, action: 'remove', before }] : [{ path, action: 'modify', before, after }];
}

export function keysOfBoth(before: JsonMap, after: JsonMap): string[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])];
}

/** A value that becomes text is shown whole if its keys have moved, since no single path shows that. */
function serializedEdits(before: Side, after: Side, how: Comparison, path: readonly string[]): Edit[] {
  if (isReordered(before, after)) return [{ path, action: 'modify', before, after }];
  return editsOf(before, after, { ...how, scalarsAreText: false }, path);
}

function isReordered(before: Side, after: Side): boolean {
  if (Array.isArray(before) && Array.isArray(after)) return before.some((item, at) => isReordered(item, after[at]));
  if (!isMap(before) || !isMap(after)) return false;
  const old = orderedKeys(before).filter((key) => Object.hasOwn(after, key));
  const next = orderedKeys(after).filter((key) => Object.hasOwn(before, key));
  return old.some((key, at) => key !== next[at] || isReordered(before[key], after[key]));
}

/** Skips equal items at both ends first, so that one inserted item does not show as a change of all that follow. */
function listEdits(before: readonly Json[], after: readonly Json[], how: Comparison, path: readonly string[]): Edit[] {
  const shortest = Math.min(before.length, after.length);
  const isEqual = (at: number): boolean => editsOf(before.at(at), after.at(at), how).length === 0;
  let [start, end] = [0, 0];
  if (before.length !== after.length) {
    while (start < shortest && isEqual(start)) start++;
    while (start + end < shortest && isEqual(-1 - end)) end++;
  }
  const [old, next] = [before.slice(start, before.length - end), after.slice(start, after.length - end)];
  return Array.from({ length: Math.max(old.length, next.length) }, (_, at) =>
    editsOf(old[at], next[at], how, [...path, String(start + at)]),
  ).flat();
}

function isSameScalar(before: Side, after: Side, { scalarsAreText, isLive }: Comparison): boolean {
  if (before === after) return true;
  if ([before, after].some((value) => value === undefined || typeof value === 'object')) return false;
  if (scalarsAreText && String(before) === String(after)) return true;
  return isLive === true && typeof before === 'string' && typeof after === 'string' && isGarbled(before, after);
}

/** A cloud may give back one `?`, or one for each byte, in place of a letter that is not ASCII. */
function isGarbled(stored: string, text: string): boolean {
  if (!stored.includes('?')) return false;
  const widths: ((letter: string) => number)[] = [
    () => 1,
    (letter) => letter.length,
    (letter) => Buffer.byteLength(letter),
  ];
  return widths.some((widthOf) => stored === text.replace(/\P{ASCII}/gu, (letter) => '?'.repeat(widthOf(letter))));
}

/** Whether a path in a resource leads into its properties, and not into an attribute such as its dependencies. */
export function isInProperties(path: Path): boolean {
  return /^properties$/i.test(path[0] ?? '');
}
