import { asList, asMap, isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import { alternativesOf } from '../model/catalog/kinds.js';
import type { Catalog, Kind, Properties, Referent, ResourceSpec } from '../model/catalog/spec.js';
import { isNative } from '../model/keys.js';
import { declarations } from './paths.js';

/** A value among a resource's properties, with what the catalog says may stand there. */
export interface TypedValue {
  readonly path: Path;
  readonly value: Json;
  readonly kinds: readonly Kind[];
  readonly spec: ResourceSpec;
  /** The properties of the structures that may stand there. */
  readonly fields: Properties;
  /** It is one item, written where a list of them is expected. */
  readonly isLoneItem?: boolean;
  readonly refersTo?: Referent;
}

/** Every value that the catalog describes, in `Resources` and `Globals`. Both branches of an `Fn::If` count. */
export function typedValues(template: JsonMap, catalog: Catalog): TypedValue[] {
  const found: TypedValue[] = [];

  function visit(
    value: Json,
    path: Path,
    kinds: readonly Kind[],
    spec: ResourceSpec,
    refersTo?: Referent,
    top?: Properties,
  ): void {
    const branches = isMap(value) && isNative(value) ? asList<Json>(value['Fn::If']) : [];
    if (branches.length === 3) {
      for (const at of [1, 2]) visit(branches[at] as Json, [...path, 'Fn::If', String(at)], kinds, spec, refersTo, top);
      return;
    }
    // Most values are scalars, and nothing more needs to be worked out for them.
    if (typeof value !== 'object' && kinds.every((kind) => typeof kind !== 'object') && !top) {
      found.push({ path, value, kinds, spec, fields: {}, isLoneItem: false });
      return;
    }
    const fields = top ?? fieldsOf(kinds, spec);
    const items: Kind[] = [];
    const entries: Kind[] = [];
    for (const kind of kinds) {
      if (typeof kind === 'object' && 'list' in kind) items.push(...alternativesOf(kind.list));
      if (typeof kind === 'object' && 'map' in kind) entries.push(...alternativesOf(kind.map));
    }
    const onlyLists = kinds.every((kind) => typeof kind === 'object' && 'list' in kind);
    const isItem = onlyLists && Object.keys(asMap(value)).some((key) => Object.hasOwn(fieldsOf(items, spec), key));
    found.push({ path, value, kinds, spec, fields, isLoneItem: isItem, refersTo });
    if (isItem) visit(value, path, items, spec);
    else if (Array.isArray(value) && items.length > 0) {
      for (const [index, item] of value.entries()) visit(item, [...path, String(index)], items, spec, refersTo);
    } else if (isMap(value) && !isNative(value)) {
      for (const key of Object.keys(value)) {
        const field = own(fields, key);
        const inner = field ? alternativesOf(field.kind) : entries;
        if (inner.length > 0 && !key.startsWith('Fn::'))
          visit(value[key] as Json, [...path, key], inner, spec, field?.refersTo);
      }
    }
  }

  const visitAll = (value: Json | undefined, path: Path, spec: ResourceSpec | undefined): void => {
    if (spec && value !== undefined) visit(value, path, [{ struct: '' }], spec, undefined, spec.properties);
  };
  for (const [path, { Type, Properties }] of declarations(asMap(template.Resources), ['Resources'])) {
    const type = String(Type).replace(/^Custom::.*/, 'AWS::CloudFormation::CustomResource');
    visitAll(Properties, [...path, 'Properties'], catalog.spec(type));
  }
  if (template.Globals !== undefined) visitAll(template.Globals, ['Globals'], catalog.globals());
  return found;
}

/** Of a field that several structures have, every kind counts. */
function fieldsOf(kinds: readonly Kind[], spec: ResourceSpec): Properties {
  const structs = kinds.flatMap((kind) => (typeof kind === 'object' && 'struct' in kind ? kind.struct : []));
  const [first = {}, ...others] = structs.map((name) => own(spec.structs, name) ?? {});
  if (others.length === 0) return first;
  const merged = { ...first };
  for (const [key, field] of others.flatMap(Object.entries)) {
    const earlier = own(merged, key);
    merged[key] = earlier ? { kind: { union: [earlier.kind, field.kind] } } : field;
  }
  return merged;
}

export function pathKey(path: Path): string {
  return path.join('\0');
}
