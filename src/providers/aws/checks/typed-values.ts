import { memoizedWeakly } from '../../../support/memo.js';
import { asMap, isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import { alternativesOf } from '../model/catalog/kinds.js';
import type { Catalog, Kind, Properties, PropertySpec, Referent, ResourceSpec } from '../model/catalog/spec.js';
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

const TOP: readonly Kind[] = [{ struct: '' }];

const kindsOf = memoizedWeakly(({ kind }: PropertySpec): readonly Kind[] => alternativesOf(kind));

/** What a value of these kinds may hold: as a structure, as a list, and as a map. */
const membersOf = memoizedWeakly((spec: ResourceSpec) =>
  memoizedWeakly((kinds: readonly Kind[]) => ({
    fields: fieldsOf(kinds, spec),
    items: kinds.flatMap((kind) => (typeof kind === 'object' && 'list' in kind ? alternativesOf(kind.list) : [])),
    entries: kinds.flatMap((kind) => (typeof kind === 'object' && 'map' in kind ? alternativesOf(kind.map) : [])),
    takesOnlyLists: kinds.every((kind) => typeof kind === 'object' && 'list' in kind),
  })),
);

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
    const branches = isMap(value) && isNative(value) ? value['Fn::If'] : undefined;
    if (Array.isArray(branches) && branches.length === 3) {
      for (const at of [1, 2]) visit(branches[at] as Json, [...path, 'Fn::If', String(at)], kinds, spec, refersTo, top);
      return;
    }
    const { fields: ownFields, items, entries, takesOnlyLists } = membersOf(spec)(kinds);
    const fields = top ?? ownFields;
    const isItemField = (key: string): boolean => Object.hasOwn(membersOf(spec)(items).fields, key);
    const isLoneItem = takesOnlyLists && isMap(value) && Object.keys(value).some(isItemField);
    found.push({ path, value, kinds, spec, fields, isLoneItem, refersTo });
    if (isLoneItem) visit(value, path, items, spec);
    else if (Array.isArray(value) && items.length > 0) {
      for (const [index, item] of value.entries()) visit(item, [...path, String(index)], items, spec, refersTo);
    } else if (isMap(value) && !isNative(value)) {
      for (const key of Object.keys(value)) {
        const field = own(fields, key);
        const inner = field ? kindsOf(field) : entries;
        if (inner.length > 0 && !key.startsWith('Fn::'))
          visit(value[key] as Json, [...path, key], inner, spec, field?.refersTo);
      }
    }
  }

  const visitAll = (value: Json | undefined, path: Path, spec: ResourceSpec | undefined): void => {
    if (spec && value !== undefined) visit(value, path, TOP, spec, undefined, spec.properties);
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
