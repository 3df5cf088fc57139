import { inWrittenOrder } from '../../../support/key-order.js';
import { isMap, type Json } from '../../../support/values.js';

export const TO_JSON_STRING = 'Fn::ToJsonString';

/** CloudFormation reads every scalar as text, so `5` and `"5"` are one value, except in what becomes JSON text. */
export function isSame(a: Json | undefined, b: Json | undefined): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  if (isMap(a) && isMap(b)) {
    if (Object.hasOwn(a, TO_JSON_STRING))
      return JSON.stringify(inWrittenOrder(a)) === JSON.stringify(inWrittenOrder(b));
    const keys = Object.keys(a);
    return (
      keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key]))
    );
  }
  const scalars = [a, b].every((value) => value !== undefined && typeof value !== 'object');
  return scalars ? String(a) === String(b) : a === b;
}
