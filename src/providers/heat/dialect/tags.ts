import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asMap } from '../../../support/values.js';
import { textOf } from '../../neutral/parameters.js';
import { schemaOf } from '../model/catalog.js';

/** Tags go to the type's map of metadata if it has one. Otherwise they join its list of tags, as `key=value`. */
export function addTags(resource: ResourceEditor, tags: ValueMap): boolean {
  const keys = schemaOf(resource.type)?.keys ?? {};
  const map = ['metadata', 'X-Container-Meta', 'tags'].find((key) => keys[key]?.type === 'map' && !keys[key].keys);
  const list = ['tags', 'Tags'].find((key) => keys[key]?.type === 'list');
  const property = map ?? list;
  if (property === undefined) return false;
  const path = ['properties', property];
  for (const [key, given] of Object.entries(tags)) {
    const value = textOf(given) ?? given;
    if (map) {
      resource.set([...path, key], value);
      continue;
    }
    const existing = resource.get(path) ?? [];
    if (!Array.isArray(existing)) throw new SparkleError(`the ${property} of ${resource.name} are not a plain list`);
    const text =
      typeof value === 'string' ? `${key}=${value}` : new Expression({ kind: 'join', parts: [`${key}=`, value] });
    const tag = keys[property]?.item?.keys?.Key ? { Key: key, Value: value } : text;
    const index = existing.findIndex((item) => hasKey(item, key));
    if (index < 0) resource.append(path, [tag]);
    else resource.set(path, existing.with(index, tag));
  }
  return true;
}

function hasKey(tag: Value, key: string): boolean {
  const start = tag instanceof Expression && tag.term.kind === 'join' ? tag.term.parts[0] : tag;
  return typeof start === 'string' ? start.startsWith(`${key}=`) : asMap(start).Key === key;
}
