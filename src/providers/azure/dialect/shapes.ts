import { dataKeys, dataShape, type Member, mapShape, recordShape, type Shape } from '../../../dsl/dialect/shape.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { lowerName, suggest } from '../../../support/names.js';
import type { Path } from '../../../support/values.js';
import { NEUTRAL_KEYS } from '../../neutral/parameters.js';
import { bodyOf, type Struct, specOf } from '../model/catalog/spec.js';
import { BESIDE, DEPLOYMENT_TYPE, sameText } from '../model/keys.js';
import { shapeOfKind, unknownShape } from './property-shapes.js';

/** Types whose `properties` may be a map of settings by name. */
const DATA_TYPES = /^Microsoft\.Web\/(sites(\/slots)?|staticSites(\/builds)?)\/config$|^config$/i;

/** Types with one custom subtype, whose `typeProperties` are free-form. */
const DATA_FACTORY_TYPES = /^Microsoft\.DataFactory\/factories\/(datasets|linkedservices)$/i;

/** The fixed rule for logical names. A name made only of `_` has no parts to join. */
export function logicalName(typed: string): string {
  return typed === '__proto__' ? typed : lowerName(typed) || typed;
}

/** The text that a name ends with, as far as it is known before deployment: `/web` for `` t.str`${site}/web` ``. */
export function knownEnding(name: Value | undefined): string | undefined {
  if (!(name instanceof Expression)) return typeof name === 'string' ? name : undefined;
  const { term } = name;
  if (term.kind === 'join') return knownEnding(term.parts.at(-1));
  if (term.kind === 'native')
    return typeof term.value === 'string' ? /([\w/]+)'\)\]$/.exec(term.value)?.[1] : undefined;
  if (term.kind !== 'call' || (term.name !== 'concat' && term.name !== 'format')) return undefined;
  const isPatternLast = term.name === 'format' && /\w$/.test(String(knownEnding(term.args[0]) ?? ''));
  return knownEnding(term.args.at(isPatternLast ? 0 : -1));
}

function record(known: Readonly<Record<string, Shape>>): Shape {
  return recordShape(known, unknownShape.member);
}

const loop = record(dataKeys(['name', 'count', 'mode', 'batchSize', 'input']));

/** The keys beside `properties` that hold structure in any type. */
const COMMON: Readonly<Record<string, Shape>> = Object.fromEntries(
  ['sku', 'plan', 'identity', 'extendedLocation', 'placement', 'properties'].map((key) => [key, unknownShape]),
);

/** A resource of this type, whose own keys are `known`. */
function resourceShape(type: string, known: Readonly<Record<string, Shape>>): Shape {
  const children = lazily(() => resourceMap(type));
  const all = {
    ...dataKeys(['type', 'parent', 'import', 'extension', ...BESIDE]),
    ...COMMON,
    ...known,
    copy: loop,
    tags: dataShape,
    resources: children,
  };
  return recordShape(all, (typed) => ({
    ...unknownShape.member(typed),
    warning: {
      message: `'${typed}' is not a key that ARM keeps beside a resource's properties`,
      hint: suggest(typed, BESIDE)?.match(/^did.*/)?.[0] ?? 'write it under `properties`',
    },
  }));
}

function lazily(make: () => Shape): Shape {
  return { member: (typed): Member => make().member(typed), item: (index): Shape => make().item(index) };
}

function keysOf(body: Struct | undefined): Record<string, Shape> {
  return Object.fromEntries([...(body?.properties.values() ?? [])].map(({ key, kind }) => [key, shapeOfKind(kind)]));
}

/** A shape that depends on the value at `path`. `select` gives the key of one of the `shapes`, or else `usual` counts. */
function varying(
  path: Path,
  select: (value: Value) => unknown,
  usual: Shape,
  shapes: readonly (readonly [unknown, Shape])[],
): Shape {
  const variant: Shape['variant'] = { path, shape: (value) => selectable.get(select(value)) ?? fallback };
  const fallback: Shape = { ...usual, variant };
  const selectable = new Map(shapes.map(([key, shape]): [unknown, Shape] => [key, { ...shape, variant }]));
  return fallback;
}

function shapeOfType(type: string): Shape {
  const spec = specOf(type);
  const known = keysOf(spec?.body);
  const withProperties = (own: Readonly<Record<string, Shape>>): Shape =>
    resourceShape(type, { ...known, properties: recordShape(own, (known.properties ?? unknownShape).member) });

  // A child deployment's parameters are named like logical names, and hold data.
  if (sameText(type, DEPLOYMENT_TYPE))
    return withProperties({ template: dataShape, parameters: mapShape(dataShape, logicalName) });
  const usual = resourceShape(type, DATA_TYPES.test(type) ? { ...known, properties: dataShape } : known);
  // The keys of a web app's `config` depend on its name: `web` has properties, and `appsettings` is a map.
  if (spec && !spec.body) {
    const bodies = Object.values(spec.bodyByName).map((body) => [body, resourceShape(type, keysOf(body))] as const);
    return varying(['name'], (name) => bodyOf(spec, knownEnding(name)), usual, bodies);
  }
  if (!DATA_FACTORY_TYPES.test(type)) return usual;
  const isCustom = (value: Value): boolean => value === 'CustomDataSource' || value === 'CustomDataset';
  return varying(['properties', 'type'], isCustom, usual, [[true, withProperties({ typeProperties: dataShape })]]);
}

const typeShapes = new Map<string, Shape>();

/** How the keys of a resource of this type are spelled. */
export function typeShape(type: string): Shape {
  const shape = typeShapes.get(type) ?? shapeOfType(type);
  typeShapes.set(type, shape);
  return shape;
}

/** Resources by name. Within a parent, a child may give only the last part of its type. */
function resourceMap(parent: string): Shape {
  const shape = (type: string): Shape => typeShape(parent === '' || type.includes('.') ? type : `${parent}/${type}`);
  return mapShape({ ...typeShape(''), typed: { key: 'type', shape } }, logicalName);
}

const parameter = record(dataKeys([...NEUTRAL_KEYS, 'defaultValue', 'metadata', 'nullable', 'properties', 'items']));
const output = record({ ...dataKeys(['type', 'value', 'condition', 'description', 'metadata']), copy: loop });

/** The shape of a whole ARM template. */
export const templateShape: Shape = record({
  ...dataKeys(['contentVersion', 'languageVersion', 'apiProfile', 'description', 'metadata']),
  ...dataKeys(['definitions', 'functions', 'imports', 'extensions']),
  parameters: mapShape(parameter, logicalName),
  variables: mapShape(dataShape, logicalName),
  resources: resourceMap(''),
  outputs: mapShape(output, logicalName),
});
