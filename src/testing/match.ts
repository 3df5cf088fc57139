import { inspect } from 'node:util';
import { foldKey } from '../dsl/dialect/shape.js';
import { isMap, own } from '../support/values.js';

/**
 * What a value should be like. An object needs only the keys that it lists, and `undefined` says that a key is absent.
 * A list needs as many items, each like its own. A regular expression tests text, and a function tests anything.
 */
export type Pattern =
  | string
  | number
  | boolean
  | null
  | undefined
  | RegExp
  // biome-ignore lint/suspicious/noExplicitAny: a test knows what it expects there
  | ((value: any) => boolean)
  | readonly Pattern[]
  | { readonly [key: string]: Pattern };

/** Every way in which a value is not like a pattern. */
export function differences(value: unknown, pattern: Pattern, path: string = ''): string[] {
  const below = (key: string | number): string => (path === '' ? String(key) : `${path}.${key}`);
  const unlike = (wanted: string): string[] => [`${path || 'it'} is ${shown(value)}, ${wanted}`];
  if (typeof pattern === 'function') return pattern(value) ? [] : unlike('which the function refuses');
  if (pattern instanceof RegExp) {
    return typeof value === 'string' && value.search(pattern) >= 0 ? [] : unlike(`which does not match ${pattern}`);
  }
  if (Array.isArray(pattern)) {
    if (!Array.isArray(value) || value.length !== pattern.length) return unlike(`not a list of ${pattern.length}`);
    return pattern.flatMap((item, index) => differences(value[index], item, below(index)));
  }
  if (isMap(pattern)) {
    if (!isMap(value)) return unlike('not an object');
    return Object.entries(pattern).flatMap(([key, item]) => {
      // Or a test that a key is absent would pass for its spelling alone.
      const spelt = Object.hasOwn(value, key)
        ? undefined
        : Object.keys(value).find((each) => foldKey(each) === foldKey(key));
      return spelt ? [`${below(key)} is spelt ${spelt}`] : differences(own(value, key), item as Pattern, below(key));
    });
  }
  return value === pattern ? [] : unlike(`not ${shown(pattern)}`);
}

function shown(value: unknown): string {
  return value === undefined ? 'absent' : inspect(value, { depth: 4, breakLength: Infinity });
}
