import type { SourceDocument } from '../../files/document.js';
import type { Equality } from '../../providers/contract/language.js';
import type { Problem } from '../../support/errors.js';
import { orderedKeys } from '../../support/key-order.js';
import { isMap, type Json, type Path } from '../../support/values.js';

/** Warns of each map that becomes text, and whose keys a JavaScript object would put in another order. */
export function keyOrderWarnings(document: Json, source: SourceDocument, { isSerialized }: Equality): Problem[] {
  function reordered(value: Json, path: Path): Path[] {
    if (typeof value !== 'object' || value === null) return [];
    const below = Object.entries(value).flatMap(([key, item]) => reordered(item, [...path, key]));
    if (!isMap(value) || !path.some((key) => isSerialized?.(key))) return below;
    const written = orderedKeys(value);
    return Object.keys({ ...value }).every((key, at) => key === written[at]) ? below : [path, ...below];
  }
  return reordered(document, []).map((path) => ({
    message: `the converted code changes the text of ${path.join('.')}: JavaScript puts keys that are numbers first, in ascending order`,
    place: source.placeOf(path),
    hint: 'to keep the deployed text, write it as a string, or inherit from the original file',
  }));
}
