import { mapValues } from '../../../support/values.js';
import type { SchemaKind, SchemaProperties, SchemaType } from '../../contract/schema-types.js';
import { type Catalog, dynamicName, type Field } from '../model/schema.js';
import { META_ARGUMENTS } from '../model/syntax.js';

const SCALARS: Readonly<Record<string, SchemaKind>> = { string: 'string', number: 'number', bool: 'boolean' };

export function schemaTypes(catalog: Catalog): SchemaType[] {
  return catalog.types.map((type) => {
    const structs: Record<string, SchemaProperties> = {};
    function kindOf(field: Field, path: string): SchemaKind {
      if (field.fields) structs[path] = propertiesOf(field, path);
      if (!field.item) return field.fields ? { struct: path } : (SCALARS[field.kind] ?? 'json');
      const item = kindOf(field.item, path);
      if (field.kind === 'map') return { map: item };
      if (!field.item.fields) return { list: item };
      // A block may be written as an object or as a list of them.
      return { union: field.maxItems === 1 ? [item, { list: item }] : [{ list: item }, item] };
    }
    function propertiesOf({ fields = {}, isBlock }: Field, path: string): SchemaProperties {
      const settable = Object.fromEntries(Object.entries(fields).filter(([, { readOnly }]) => !readOnly));
      const own = mapValues(settable, (field, key) => ({
        kind: kindOf(field, path ? `${path}.${key}` : key),
        required: field.required,
      }));
      return isBlock && Object.values(fields).some((field) => field.isBlock)
        ? { ...own, dynamic: { kind: 'json' } }
        : own;
    }
    const schema = catalog.schemaOf(type) as Field;
    const suffixes = dynamicName(type)
      .split('_')
      .map((_, start, parts) => parts.slice(start).join('_'));
    return {
      type,
      properties: propertiesOf(schema, ''),
      structs,
      attributes: Object.keys(schema.fields ?? {}),
      dynamics: suffixes.filter((name) => String(catalog.typesNamed(name)) === type),
      metaArguments: META_ARGUMENTS,
      prefix: type.slice(0, type.indexOf('_') + 1),
    };
  });
}
