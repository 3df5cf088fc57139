import { SparkleError } from '../../support/errors.js';
import { orderedKeys } from '../../support/key-order.js';
import { isMap, put, type Scalar } from '../../support/values.js';
import { Expression } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';

/** Reading this key of a node, a stored list or a member expression gives its `View`. */
export const VIEW: unique symbol = Symbol('view');

export interface View {
  /** A copy of what it shows. Throws if that is unset. */
  snapshot(): Value;
}

/** What `t.raw('text')` gives: a name that stays as typed. As a value it is just the text. */
export class RawName {
  constructor(readonly text: string) {}

  /** Converting it to a string would lose the mark, so the name would be recased and give another logical name. */
  [Symbol.toPrimitive](): never {
    throw new SparkleError({
      message: `t.raw('${this.text}') cannot be a computed key or a part of other text`,
      hint: `for a key, write through a raw node, as in t.raw(t.resources)['${this.text}']; for a name, put all of it in t.raw`,
    });
  }
}

/** Slightly above the depth limit for files, since a file's content is stored a few levels below the root. */
const MAX_DEPTH = 256;

const exactMaps = new WeakSet<object>();

/** Whether this object's keys stay as typed wherever it is written. */
export function isExact(map: object): boolean {
  return exactMaps.has(map);
}

export function markExact<T extends object>(map: T): T {
  exactMaps.add(map);
  return map;
}

export function viewOf(value: unknown): View | undefined {
  const possible = typeof value === 'function' || (typeof value === 'object' && value !== null);
  return possible ? (value as { [VIEW]?: View })[VIEW] : undefined;
}

/**
 * Checks and copies a user's value, with keys still as typed. `where` names its destination for errors.
 * With `exact`, every object in the copy is marked so.
 */
export function draft(input: unknown, where: () => string, exact = false): Value | undefined {
  return copy(input, { where, exact, depth: 0 });
}

/** The position of a value within the one being copied. */
interface Position {
  readonly where: () => string;
  readonly exact: boolean;
  readonly depth: number;
  readonly key?: string | number;
  /** The list or object that holds it, and the position of that. */
  readonly holder?: object;
  readonly above?: Position;
}

function isPlainScalar(value: unknown): value is Scalar | undefined {
  const type = typeof value;
  return type === 'string' || type === 'boolean' || value === undefined || value === null || Number.isFinite(value);
}

function copy(value: unknown, at: Position): Value | undefined {
  if (isPlainScalar(value)) return value;
  if (typeof value === 'number') return refuse(at, String(value), 'check the sum or the conversion that gave it');
  const view = viewOf(value);
  if (view) return at.exact ? copy(view.snapshot(), at) : view.snapshot();
  if (value instanceof Expression) return value;
  if (value instanceof RawName) return value.text;
  if (!Array.isArray(value) && !isMap(value)) return refuse(at, ...objection(value));
  for (let outer: Position | undefined = at; outer; outer = outer.above) {
    if (outer.holder === value) refuse(at, 'a value that contains itself', 'a template is a tree: break the cycle');
  }
  if (at.depth >= MAX_DEPTH) refuse(at, `nested more than ${MAX_DEPTH} deep`, 'flatten the value');
  return Array.isArray(value) ? copyList(value, at) : copyMap(value, at);
}

function copyMember(value: unknown, key: string | number, holder: object, above: Position): Value | undefined {
  if (isPlainScalar(value)) return value;
  return copy(value, { where: above.where, exact: above.exact, depth: above.depth + 1, key, holder, above });
}

function copyList(list: readonly unknown[], at: Position): Value[] {
  const items = list.map((item, index) => copyMember(item, index, list, at));
  return items.includes(undefined) ? items.filter((item) => item !== undefined) : (items as Value[]);
}

function copyMap(map: Record<string, unknown>, at: Position): ValueMap {
  const result: ValueMap = {};
  for (const key of orderedKeys(map)) {
    const value = copyMember(map[key], key, map, at);
    if (value !== undefined) put(result, key, value);
  }
  return at.exact || isExact(map) ? markExact(result) : result;
}

function refuse(at: Position, what: string, hint: string): never {
  const keys: (string | number)[] = [];
  for (let step: Position | undefined = at; step?.key !== undefined; step = step.above) keys.unshift(step.key);
  const path = [at.where(), ...keys.slice(0, 12)].filter((key) => key !== '').join('.');
  throw new SparkleError({ message: `${path || 'the template'} cannot be ${what}`, hint });
}

function objection(value: unknown): [what: string, hint: string] {
  if (typeof value === 'function')
    return ['a function', 'call it and use its result; to run a block, write node(block)'];
  if (value instanceof Promise) return ['a promise that was never awaited', 'put `await` before the call'];
  if (value instanceof Date) return ['a Date', 'write it as text, such as date.toISOString()'];
  if (typeof value !== 'object') return [`a ${typeof value}`, 'use text or a number'];
  const prototype: object = Object.getPrototypeOf(value);
  if (!Object.hasOwn(prototype, 'constructor')) {
    return [
      'an object with a `__proto__:` key, which JavaScript takes for its prototype and not for data',
      "to mean a key of that name, write ['__proto__']: value",
    ];
  }
  return [`an instance of ${prototype.constructor.name}`, 'use plain objects, lists, text, numbers and booleans'];
}
