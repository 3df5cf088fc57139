import { type Json, type JsonMap, own } from '../../../support/values.js';
import type { TypeDetails } from '../../contract/checks.js';
import { BARE_STATEMENTS } from '../model/catalog/policy.js';
import type { Catalog, Kind, Properties, ResourceSpec } from '../model/catalog/spec.js';

const STAND_INS: Readonly<Record<Extract<Kind, string>, Json>> = {
  string: '',
  number: 1,
  boolean: false,
  json: {},
  policy: { version: '2012-10-17', statement: [] },
};

export function typesNamed(name: string, catalog: Catalog): readonly string[] {
  const exact = catalog.types().find((type) => type.toLowerCase() === name.toLowerCase());
  return exact === undefined ? catalog.candidates(name) : [exact];
}

export function describeType(type: string, catalog: Catalog): TypeDetails {
  const spec = catalog.spec(type) as ResourceSpec;
  return {
    type,
    dynamic: catalog.shortName(type),
    properties: Object.entries(spec.properties).map(([name, { kind, required = false, replaces }]) => ({
      name,
      kind: kindText(kind),
      required,
      replaces: replaces ?? 'no',
    })),
    attributes: Object.keys(spec.attributes),
    notes: [
      ...(spec.identifier ? [`t.ref gives ${spec.identifier.join(' and ')}.`] : []),
      ...(spec.stateful ? ['It holds data, which a replacement loses.'] : []),
    ],
    example: requiredIn(spec.properties, spec, []),
  };
}

function kindText(kind: Kind): string {
  if (typeof kind === 'string') return kind;
  if ('struct' in kind) return kind.struct;
  if ('union' in kind) return kind.union.map(kindText).join(' | ');
  if ('map' in kind) return `{ [key]: ${kindText(kind.map)} }`;
  const item = kindText(kind.list);
  return item.includes(' | ') ? `(${item})[]` : `${item}[]`;
}

function requiredIn(properties: Properties, spec: ResourceSpec, above: readonly string[]): JsonMap {
  const required = Object.entries(properties).filter(([, property]) => property.required);
  const sample = (name: string, kind: Kind): Json =>
    kind === 'policy' && BARE_STATEMENTS.includes(name) ? { effect: 'Allow', action: [] } : standIn(kind, spec, above);
  return Object.fromEntries(required.map(([name, { kind }]) => [asTyped(name), sample(name, kind)]));
}

function standIn(kind: Kind, spec: ResourceSpec, above: readonly string[]): Json {
  if (typeof kind === 'string') return STAND_INS[kind];
  if ('union' in kind) return standIn(kind.union[0] ?? 'json', spec, above);
  if ('list' in kind) return [standIn(kind.list, spec, above)];
  if ('map' in kind || above.includes(kind.struct)) return {};
  return requiredIn(own(spec.structs, kind.struct) ?? {}, spec, [...above, kind.struct]);
}

/** `DBName` is typed `dbName`. */
function asTyped(name: string): string {
  return name.replace(/^[A-Z]+(?=[A-Z][a-z])|^[A-Z]+/, (head) => head.toLowerCase());
}
