import { indexBy } from '../../../../../support/groups.js';
import { isMap, type Json, type JsonMap, own, put } from '../../../../../support/values.js';
import { isMark, unresolvedCall } from '../../../../../values/marks.js';
import { spellingOf } from '../../keys.js';
import { asInteger, fromBigInt } from '../../long-integers.js';
import {
  access,
  bool,
  type Functions,
  failEvaluation,
  int,
  list,
  long,
  lookUp,
  map,
  shown,
  str,
  toText,
  typeOf,
} from './values.js';

const MAX_RANGE = 10_000;

export function equal(left: Json | undefined, right: Json | undefined): boolean {
  if (Array.isArray(left)) {
    return (
      Array.isArray(right) && left.length === right.length && left.every((item, index) => equal(item, right[index]))
    );
  }
  if (!isMap(left) || !isMap(right)) return left === right;
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => equal(left[key], own(right, key)));
}

function sequence(value: Json): string | Json[] {
  return typeof value === 'string' ? value : list(value);
}

function size(value: Json): number {
  return value === null ? 0 : isMap(value) ? Object.keys(value).length : sequence(value).length;
}

function order(left: Json, right: Json): number {
  if (typeOf(left) === 'string') return str(left).localeCompare(str(right), 'en');
  return typeof left === 'number' && typeof right === 'number' ? left - right : Number(long(left) - long(right));
}

function numeric(value: Json, pattern: RegExp): number {
  const isNumeric = typeof value === 'number' || pattern.test(str(value).trim());
  return isNumeric ? Number(value) : failEvaluation(`${shown(value)} is not such a number`);
}

function divisor(value: Json): bigint {
  return long(value) || failEvaluation('division by zero');
}

/** `sign` is 1 for the greatest, and -1 for the least. */
function extreme(sign: bigint): (...args: Json[]) => Json {
  return (...args) => {
    const [first = failEvaluation('the list is empty'), ...rest] = args.flat().map(long);
    return fromBigInt(rest.reduce((best, each) => (each * sign > best * sign ? each : best), first));
  };
}

function distinct(items: readonly Json[]): Json[] {
  return items.filter((item, index) => items.findIndex((other) => equal(item, other)) === index);
}

function merged(objects: readonly Json[], deep: boolean): JsonMap {
  const result: JsonMap = {};
  for (const [key, value] of objects.flatMap((object) => Object.entries(map(object)))) {
    const spelled = spellingOf(result, key) ?? key;
    const held = own(result, spelled);
    const both = [held ?? null, value];
    const mayMerge = deep && both.every((each) => isMap(each) || isMark(each));
    put(result, spelled, mayMerge ? (both.every(isMap) ? merged(both, deep) : unresolvedCall('union', both)) : value);
  }
  return result;
}

export const DATA_FUNCTIONS: Functions = {
  true: () => true,
  false: () => false,
  null: () => null,
  not: (value) => !bool(value),
  bool(value) {
    if (typeof value === 'number') return value !== 0;
    return typeof value === 'string' && /^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : bool(value);
  },
  coalesce: (...values) => values.find((value) => value !== null) ?? null,
  equals: equal,
  greater: (left, right) => order(left, right) > 0,
  greaterorequals: (left, right) => order(left, right) >= 0,
  less: (left, right) => order(left, right) < 0,
  lessorequals: (left, right) => order(left, right) <= 0,
  fail: (message) => failEvaluation(str(message)),

  add: (left, right) => fromBigInt(long(left) + long(right)),
  sub: (left, right) => fromBigInt(long(left) - long(right)),
  mul: (left, right) => fromBigInt(long(left) * long(right)),
  div: (left, right) => fromBigInt(long(left) / divisor(right)),
  mod: (left, right) => fromBigInt(long(left) % divisor(right)),
  int: (value) => (/^-?\d+$/.test(toText(value)) ? asInteger(toText(value)) : Math.trunc(numeric(value, /^[+-]?\d+$/))),
  float: (value) => numeric(value, /^[+-]?\d*\.?\d+(e[+-]?\d+)?$/i),
  max: extreme(1n),
  min: extreme(-1n),

  array: (value) => (Array.isArray(value) ? value : [value]),
  concat: (...parts) =>
    Array.isArray(parts[0])
      ? parts.flatMap(list)
      : parts.map((part) => (typeof part === 'object' && part !== null ? str(part) : toText(part))).join(''),
  contains(container, item) {
    if (Array.isArray(container)) return container.some((each) => equal(each, item));
    return isMap(container) ? lookUp(container, toText(item)) !== undefined : str(container).includes(toText(item));
  },
  createarray: (...items) => items,
  createobject(...args) {
    if (args.length % 2 !== 0) failEvaluation('each key needs a value');
    return Object.fromEntries(
      args.flatMap((key, index) => (index % 2 === 0 ? [[str(key), args[index + 1] ?? null]] : [])),
    );
  },
  empty: (value) => size(value) === 0,
  length: size,
  first: (value) => (value === '' ? '' : (sequence(value).at(0) ?? null)),
  last: (value) => (value === '' ? '' : (sequence(value).at(-1) ?? null)),
  flatten: (lists) => list(lists).flatMap(list),
  indexof: (within, item) =>
    Array.isArray(within)
      ? within.findIndex((each) => equal(each, item))
      : str(within).toLowerCase().indexOf(str(item).toLowerCase()),
  lastindexof: (within, item) =>
    Array.isArray(within)
      ? within.findLastIndex((each) => equal(each, item))
      : str(within).toLowerCase().lastIndexOf(str(item).toLowerCase()),
  indexfromend: (items, position) => access(items, list(items).length - int(position)),
  tryindexfromend: (items, position, ...keys) =>
    [Array.isArray(items) ? items.length - int(position) : position, ...keys].reduce(
      (of, key) => lookUp(of, key) ?? null,
      items,
    ),
  distinct: (items) => distinct(list(items)),
  intersection(first, ...others) {
    if (Array.isArray(first))
      return distinct(first).filter((item) => others.every((other) => list(other).some((each) => equal(each, item))));
    const shared = Object.entries(map(first)).filter(([key, value]) =>
      others.every((other) => equal(lookUp(map(other), key), value)),
    );
    return Object.fromEntries(shared);
  },
  union: (...parts) => (Array.isArray(parts[0]) ? distinct(parts.flatMap(list)) : merged(parts, true)),
  shallowmerge: (objects) => merged(list(objects), false),
  items: (object) =>
    Object.entries(map(object))
      .sort(([left], [right]) => order(left, right))
      .map(([key, value]) => ({ key, value })),
  objectkeys: (object) => Object.keys(map(object)).sort(order),
  range(start, count) {
    if (int(count) < 0 || int(count) > MAX_RANGE)
      failEvaluation(`the count must be from 0 to ${MAX_RANGE}, not ${shown(count)}`);
    return Array.from({ length: int(count) }, (_, index) => int(start) + index);
  },
  skip: (value, count) => sequence(value).slice(Math.max(0, int(count))),
  take: (value, count) => sequence(value).slice(0, Math.max(0, int(count))),
};

export type Lambda = (...args: Json[]) => Json;

/** The functions that take lambdas: their plain arguments, then the lambdas in order. */
export const LAMBDA_FUNCTIONS: Readonly<Record<string, (values: Json[], first: Lambda, second?: Lambda) => Json>> = {
  filter: ([items], keep) => list(items).filter((item, index) => bool(keep(item, index))),
  map: ([items], change) => list(items).map((item, index) => change(item, index)),
  reduce: ([items, initial = null], step) => list(items).reduce((sum, item, index) => step(sum, item, index), initial),
  sort: ([items], before) => list(items).toSorted((a, b) => Number(bool(before(b, a))) - Number(bool(before(a, b)))),
  toobject: ([items], key, value) =>
    Object.fromEntries(list(items).map((item) => [str(key(item)), value ? value(item) : item])),
  mapvalues: ([object], change) =>
    Object.fromEntries(Object.entries(map(object)).map(([key, value]) => [key, change(value)])),
  groupby: ([items], keyOf) => Object.fromEntries(indexBy(list(items), (item) => str(keyOf(item)))),
};
