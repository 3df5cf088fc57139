import { dataKeys, dataShape, mapShape, recordShape, type Shape } from '../../../dsl/dialect/shape.js';
import { mapValues } from '../../../support/values.js';
import { NEUTRAL_KEYS } from '../../neutral/parameters.js';
import { knownKeys } from '../../shared/known-keys.js';
import { OPEN_TYPES, schemaOf } from '../model/catalog.js';
import { PARAMETER_KEYS } from '../model/parameters.js';
import type { PropertySchema } from '../model/schema.js';
import { OUTPUT_KEYS, RESOURCE_KEYS, SECTIONS } from '../model/syntax.js';

function structure(known: Readonly<Record<string, Shape>>, owner?: string): Shape {
  const record = knownKeys(known, owner);
  // The branches of `if`, and what `repeat` repeats, stand where the call stands.
  const shape: Shape = {
    member: record.member,
    item: () => shape,
    argument(call, index): Shape {
      if (call === 'repeat') return index === 0 ? recordShape({ template: shape }, dataShape.member) : dataShape;
      return (call === 'if' && index > 0) || /^(list_concat|map_merge)/.test(call) ? shape : dataShape;
    },
  };
  return shape;
}

function shapeOf({ keys, item }: Pick<PropertySchema, 'keys' | 'item'>, owner?: string): Shape {
  if (!keys) return item ? shapeOf(item, owner) : dataShape;
  const member = (schema: PropertySchema, key: string): Shape =>
    /^(resource_def|resource)$/.test(key) && schema.type === 'map' ? resource : shapeOf(schema, `a key of ${key}`);
  return structure(mapValues(keys, member), owner);
}

const updatePolicy = structure({
  rolling_update: structure(dataKeys('min_in_service max_batch_size pause_time')),
  batch_create: structure(dataKeys('max_batch_size pause_time')),
});
const typedShapes = new Map<string, Shape>();

function resourceShape(type: string): Shape {
  const known = typedShapes.get(type);
  if (known) return known;
  const schema = schemaOf(type);
  const isOpen = OPEN_TYPES.test(type) && Object.keys(schema?.keys ?? {}).length === 0;
  const properties = schema && !isOpen ? shapeOf(schema, `a property of ${type}`) : dataShape;
  const keys = { ...dataKeys(`${RESOURCE_KEYS} description`), properties, update_policy: updatePolicy };
  typedShapes.set(type, structure(keys, 'a key of a resource'));
  return resourceShape(type);
}

const resource: Shape = { ...resourceShape(''), typed: { key: 'type', shape: resourceShape } };

const constraint = structure({
  ...dataKeys('allowed_values allowed_pattern custom_constraint description modulo'),
  range: structure(dataKeys('min max')),
  length: structure(dataKeys('min max')),
});
const parameter = { ...dataKeys(`${NEUTRAL_KEYS.join(' ')} ${PARAMETER_KEYS}`), constraints: constraint };

export const templateShape: Shape = structure(
  {
    ...dataKeys(`${SECTIONS} metadata`),
    parameters: mapShape(structure(parameter, 'a key of a parameter')),
    resources: mapShape(resource),
    outputs: mapShape(structure(dataKeys(OUTPUT_KEYS), 'a key of an output')),
  },
  'a section of a Heat template',
);
