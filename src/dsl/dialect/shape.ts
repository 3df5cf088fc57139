import { isRecased } from '../../support/names.js';
import type { Path } from '../../support/values.js';
import type { Value } from '../values/value.js';

/** A key's final spelling, and the shape of what it holds. */
export interface Member {
  readonly key: string;
  readonly shape: Shape;
  /** Said at the end of the compile, if the key is still there. */
  readonly warning?: { readonly message: string; readonly hint?: string };
}

/** How the keys at one place in a template are spelled. */
export interface Shape {
  /** Given a final key, this must give the same shape as for any other spelling. */
  member(typed: string): Member;
  /** The shape of a list's item. */
  item(index: number): Shape;
  /** The shape of an argument of a call that is stored here. Data, if absent. */
  argument?(call: string, index: number): Shape;
  /**
   * For a resource: the final key of its type, and its shape once that is known.
   * What was written before then is spelled again, so the order makes no difference.
   */
  readonly typed?: { readonly key: string; shape(type: string): Shape };
  /**
   * For a resource whose keys depend on one of its values besides its type: the final path of that value, and the shape
   * for it. Equal values must give the same object, which has this `variant` too.
   */
  readonly variant?: { readonly path: Path; shape(value: Value): Shape };
}

/** Keys exactly as typed, all the way down. */
export const dataShape: Shape = {
  member: (key) => ({ key, shape: dataShape }),
  item: () => dataShape,
};

/** Unknown structure: keys are recased by `rule` all the way down, but for the `known` ones. */
export function recasingShape(rule: (key: string) => string, known: Readonly<Record<string, Shape>> = {}): Shape {
  const shape: Shape = recordShape(known, (key) => ({ key: isRecased(key) ? rule(key) : key, shape }));
  return shape;
}

/** A map whose keys take `rule` and whose values share one shape. */
export function mapShape(values: Shape, rule: (key: string) => string = String): Shape {
  const shape: Shape = { member: (key) => ({ key: rule(key), shape: values }), item: () => values };
  return shape;
}

/** Known keys, matched ignoring case and `_`. A list here is a list of such records. */
export function recordShape(known: Readonly<Record<string, Shape>>, other: (typed: string) => Member): Shape {
  const members = new Map<string, Member>();
  for (const [key, shape] of Object.entries(known)) members.set(key, { key, shape }).set(foldKey(key), { key, shape });
  const shape: Shape = {
    member: (typed) => members.get(typed) ?? members.get(foldKey(typed)) ?? other(typed),
    item: () => shape,
  };
  return shape;
}

/** A key without its case and `_`. */
export function foldKey(key: string): string {
  return key === '__proto__' ? key : key.replaceAll('_', '').toLowerCase();
}

/** Keys whose values are data, given as a list or as words. */
export function dataKeys(keys: string | readonly string[]): Record<string, Shape> {
  const names = typeof keys === 'string' ? keys.split(/\s+/) : keys;
  return Object.fromEntries(names.map((key) => [key, dataShape]));
}
