import { orderedKeys, recordKey } from './key-order.js';

/** A JSON value that is neither a list nor an object. */
export type Scalar = string | number | boolean | null;

/** Plain data in a cloud's own syntax. */
export type Json = Scalar | Json[] | JsonMap;
/** A JSON object. */
export interface JsonMap {
  [key: string]: Json;
}

/** Final keys from the root of a template. An index into a list is a string of digits. */
export type Path = readonly string[];

/** Whether a path is `start`, or leads on from it. */
export function isWithin(path: Path, start: Path): boolean {
  return start.every((key, index) => path[index] === key);
}

/** The plain objects among a union's members. */
type MapAmong<T> = Extract<T, Record<string, unknown>>;

/** A union that has a plain object among its members, such as the DSL's `Value`. */
type WithMap<T> = [MapAmong<T>] extends [never] ? never : T;

/** Whether this is a plain object: not a list, an expression or any other instance. */
export function isMap(value: Json | undefined): value is JsonMap;
export function isMap<T>(value: WithMap<T>): value is Extract<WithMap<T>, Record<string, unknown>>;
export function isMap(value: unknown): value is Record<string, unknown>;
export function isMap(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The value if it is a plain object, else an empty one. */
export function asMap(value: Json | undefined): JsonMap;
export function asMap<T>(value: WithMap<T>): MapAmong<T>;
export function asMap(value: unknown): object {
  return isMap(value) ? value : {};
}

/** The value if it is a list, else a list of it, or of nothing. */
export function asList<T>(value: T | readonly T[] | undefined): T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value as T];
}

/** Reads a user's key, which may be named like a member of `Object.prototype`. */
export function own<T>(map: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(map, key) ? map[key] : undefined;
}

/** Writes a user's key, which may be `__proto__`. */
export function put<T>(map: Record<string, T>, key: string, value: T): void {
  recordKey(map, key);
  if (key !== '__proto__') map[key] = value;
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true });
}

export function mapValues<A, B>(
  map: Readonly<Record<string, A>>,
  change: (value: A, key: string) => B,
): Record<string, B> {
  const result: Record<string, B> = {};
  for (const key of orderedKeys(map)) put(result, key, change(map[key] as A, key));
  return result;
}

/** A copy of a map that starts with these keys, where it has them. */
export function withKeysFirst(map: JsonMap, first: readonly string[]): JsonMap {
  const result: JsonMap = {};
  for (const key of [...first, ...Object.keys(map)]) if (Object.hasOwn(map, key)) put(result, key, map[key] as Json);
  return result;
}

/** What a list or a map holds at a path. */
export function dig(value: Json | undefined, path: Path): Json | undefined;
export function dig<T>(value: WithMap<T> | undefined, path: Path): T | undefined;
export function dig(value: unknown, path: Path): unknown {
  let held = value;
  for (const key of path) {
    // Only plain digits are an index, though `Number` also reads '0.0' and ''.
    if (Array.isArray(held)) held = /^\d+$/.test(key) ? held[Number(key)] : undefined;
    else held = isMap(held) ? own(held, key) : undefined;
  }
  return held;
}

/**
 * A value and all those within it, each before its members. `isWanted` selects by key and value, which on a large
 * template is much quicker than filtering the result.
 */
export function descend(
  root: Json,
  start: Path = [],
  isWanted?: (key: string, value: Json) => boolean,
): [Path, Json][] {
  const found: [Path, Json][] = [];
  const path = [...start];
  function visit(key: string, value: Json): void {
    if (!isWanted || isWanted(key, value)) found.push([path.slice(), value]);
    if (typeof value !== 'object' || value === null) return;
    for (const inner in value) {
      path.push(inner);
      visit(inner, (value as JsonMap)[inner] as Json);
      path.pop();
    }
  }
  visit(start.at(-1) ?? '', root);
  return found;
}

/** Whether any text or key within a value passes a test. */
export function hasText(value: Json | undefined, test: (text: string) => boolean): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' && test(value);
  if (Array.isArray(value)) return value.some((item) => hasText(item, test));
  for (const key in value) if (test(key) || hasText(value[key], test)) return true;
  return false;
}
