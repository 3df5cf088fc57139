import {
  dataKeys,
  dataShape,
  foldKey,
  type Member,
  mapShape,
  recasingShape,
  recordShape,
  type Shape,
} from '../../../dsl/dialect/shape.js';
import { isRecased, lowerName, nearest } from '../../../support/names.js';
import { own } from '../../../support/values.js';
import { NEUTRAL_KEYS } from '../../neutral/parameters.js';
import { lookUp, MAP_NAMES, type StoredApi } from '../model/catalog.js';
import { logicalName, STACK_TYPE } from '../model/names.js';

const MAPS = MAP_NAMES.join(' ');

/** Compute Engine's names that the casing rule cannot reach, for the types that the catalog lacks. */
const COMPUTE = 'IPProtocol IPv4Range gatewayIPv4 natIP networkIP';

const SCHEMA_KEYS = `title enum pattern format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf items
  additionalItems minItems maxItems uniqueItems properties patternProperties additionalProperties minProperties
  maxProperties required dependencies allOf anyOf oneOf not`;

const unknown = recasingShape(lowerName, dataKeys(MAPS));
const compute = recasingShape(lowerName, dataKeys(`${MAPS} ${COMPUTE}`));
const forwardingRule = recasingShape(lowerName, dataKeys(`${MAPS} ${COMPUTE} IPAddress`));
const childValues = mapShape(dataShape, logicalName);

/** How a type's properties are spelled, and so its attributes too. */
export function propertiesShape(type: string): Shape {
  if (type === STACK_TYPE) return childValues;
  const { api, family } = lookUp(type);
  const usual = !family.startsWith('compute.') ? unknown : family.endsWith('forwardingrule') ? forwardingRule : compute;
  return api ? describedShape(api, family, usual) : usual;
}

/** The shape of a kind in the catalog. A key that the catalog does not list takes the `usual` shape's rule. */
function describedShape(api: StoredApi, kind: string, usual: Shape): Shape {
  if (kind === '{}') return dataShape;
  if (kind.startsWith('{}')) return mapShape(describedShape(api, kind.slice(2), usual));
  const fields = own(api.structs, kind);
  if (!fields) return usual;
  const shape: Shape = {
    member(typed): Member {
      const keys = Object.keys(fields);
      const key = keys.includes(typed) ? typed : keys.find((each) => foldKey(each) === foldKey(typed));
      return key === undefined ? usual.member(typed) : { key, shape: describedShape(api, fields[key] ?? '', usual) };
    },
    item: () => shape,
  };
  return shape;
}

/** A map with known keys. Any other key is kept, with a warning unless it is clearly deliberate, like `x-order` or `$ref`. */
function structure(known: Readonly<Record<string, Shape>>, what: string, hint?: string): Shape {
  return recordShape(known, (typed) => {
    if (!isRecased(typed)) return { key: typed, shape: dataShape };
    const match = nearest(typed, Object.keys(known));
    const warning = { message: `'${typed}' is not a key of ${what}`, hint: match ? `did you mean '${match}'?` : hint };
    return { key: lowerName(typed), shape: unknown, warning };
  });
}

function resourceShape(properties: Shape): Shape {
  const metadata = recordShape(dataKeys('dependsOn runtimePolicy'), (key) => ({ key, shape: dataShape }));
  const known = {
    ...dataKeys('name type action dependsOn sparkleUnique'),
    properties,
    metadata,
    accessControl: unknown,
  };
  return structure(known, 'a resource', 'a property goes under `properties`');
}

const resource: Shape = {
  ...resourceShape(unknown),
  typed: { key: 'type', shape: (type) => resourceShape(propertiesShape(type)) },
};

export const templateShape: Shape = recordShape(
  {
    description: dataShape,
    info: unknown,
    metadata: dataShape,
    parameters: mapShape(structure(dataKeys(`${NEUTRAL_KEYS.join(' ')} ${SCHEMA_KEYS}`), 'a parameter'), logicalName),
    resources: mapShape(resource, logicalName),
    outputs: mapShape(structure(dataKeys('value description type'), 'an output'), logicalName),
  },
  (typed) => unknown.member(typed),
);
