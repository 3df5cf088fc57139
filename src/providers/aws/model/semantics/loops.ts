import { orderedEntries } from '../../../../support/key-order.js';
import { isMap, type Json, type JsonMap, put } from '../../../../support/values.js';
import { FOR_EACH } from '../keys.js';
import { replacePlaceholders } from '../sub.js';

/** The entries that an `Fn::ForEach` makes, with those of the loops in it. `itemsOf` resolves a collection. */
export function unrollLoop(loop: Json | undefined, itemsOf: (collection: Json) => string[]): [string, Json][] {
  const [identifier, collection = null, fragment] = Array.isArray(loop) ? loop : [];
  if (typeof identifier !== 'string' || !isMap(fragment)) return [];
  return itemsOf(collection).flatMap((item) => unrolled(substitute(fragment, identifier, item) as JsonMap, itemsOf));
}

/** A map's entries, with each loop among them unrolled. */
export function unrolled(map: JsonMap, itemsOf: (collection: Json) => string[]): [string, Json][] {
  return orderedEntries(map).flatMap(([key, value]): [string, Json][] =>
    key.startsWith(FOR_EACH) ? unrollLoop(value, itemsOf) : [[key, value]],
  );
}

function substitute(value: Json, identifier: string, item: string): Json {
  const inText = (text: string): string =>
    replacePlaceholders(text, (name, whole) => (name === identifier ? item : whole)).replaceAll(
      `&{${identifier}}`,
      () => item.replace(/[^A-Za-z0-9]/g, ''),
    );
  if (typeof value === 'string') return inText(value);
  if (Array.isArray(value)) return value.map((each) => substitute(each, identifier, item));
  if (!isMap(value)) return value;
  if (value.Ref === identifier) return item;
  const result: JsonMap = {};
  for (const [key, each] of orderedEntries(value)) put(result, inText(key), substitute(each, identifier, item));
  return result;
}
