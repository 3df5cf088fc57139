import merge from 'lodash.merge';
import { isMap, mapValues } from '../support/values.js';

/** Wraps a list, because lodash.merge would merge it by index but replaces a class instance whole. */
class Whole {
  readonly #list: readonly unknown[];

  constructor(list: readonly unknown[]) {
    this.#list = list;
  }

  items(): readonly unknown[] {
    return this.#list;
  }
}

/** Merges objects deeply, the last winning. Lists replace. */
export function layered<T extends object>(...layers: readonly (Partial<T> | undefined)[]): T {
  return unwrap(merge({}, ...layers.map(wrap))) as T;
}

function wrap(value: unknown): unknown {
  if (Array.isArray(value)) return new Whole(value);
  return isMap(value) ? mapValues(value, wrap) : value;
}

function unwrap(value: unknown): unknown {
  if (value instanceof Whole) {
    // A map that was layered over a list has been merged into its wrapper.
    const over = Object.fromEntries(Object.entries(value));
    return Object.keys(over).length > 0 ? unwrap(over) : value.items();
  }
  return isMap(value) ? mapValues(value, unwrap) : value;
}
