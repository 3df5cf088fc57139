import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { markExact } from '../../../dsl/tree/draft.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asMap, isMap, own } from '../../../support/values.js';
import { alternativesOf } from '../model/catalog/kinds.js';
import type { Catalog, ResourceSpec } from '../model/catalog/spec.js';

/** Sets tags in the form that the resource's type has. A tag that is already there gets the new value. */
export function addTags(resource: ResourceEditor, tags: ValueMap, catalog: Catalog): boolean {
  if (resource.type === undefined || resource.type.startsWith('Custom::')) return false;
  const spec = catalog.spec(resource.type);
  // A type newer than the catalog most likely has the usual list.
  const { property, form } = (spec ? spec.tags : { property: 'Tags', form: 'list' }) ?? {};
  if (property === undefined) return false;

  const path = ['Properties', property];
  const existing = resource.get(path);
  if (existing !== undefined && !Array.isArray(existing) && !isMap(existing)) {
    throw new SparkleError({
      message: `the tags of ${resource.name} are one expression, so none can be added`,
      hint: 'make them a list, with the expression on the items that need it',
    });
  }
  if (existing === undefined ? form === 'map' : isMap(existing)) {
    // Nothing says that the keys of an unknown type's map are data.
    if (!spec) resource.set(path, markExact({ ...asMap(existing), ...tags }));
    else for (const [key, value] of Object.entries(tags)) resource.set([...path, key], value);
    return true;
  }
  const [keyField, valueField] = fieldsOf(spec, property);
  for (const [key, value] of Object.entries(tags)) {
    const index = Array.isArray(existing) ? existing.findIndex((tag) => asMap(tag)[keyField] === key) : -1;
    if (index >= 0) resource.set([...path, String(index), valueField], value);
    else
      resource.append(path, [
        { [keyField]: key, [valueField]: value, ...(form === 'asg' && { PropagateAtLaunch: true }) },
      ]);
  }
  return true;
}

/** A few types say `TagKey` and `TagValue`. */
function fieldsOf(spec: ResourceSpec | undefined, property: string): [string, string] {
  const kind = spec && own(spec.properties, property)?.kind;
  const fields = (kind ? alternativesOf(kind) : [])
    .flatMap((option) => (typeof option === 'object' && 'list' in option ? alternativesOf(option.list) : []))
    .flatMap((item) =>
      typeof item === 'object' && 'struct' in item ? Object.keys(spec?.structs[item.struct] ?? {}) : [],
    );
  return [
    fields.find((field) => /key$/i.test(field)) ?? 'Key',
    fields.find((field) => /value$/i.test(field)) ?? 'Value',
  ];
}
