import { casualShape, dataShape, mapShape, recordShape, type Shape } from '../../../dsl/shape.js';
import { isCasual, lowerName, nearest } from '../../../support/names.js';
import { NEUTRAL_KEYS } from '../../shared/neutral-parameters.js';
import { logicalName, STACK_TYPE } from '../model/names.js';
import { familyOf } from '../model/type-table.js';

/** Properties that Google's APIs define as maps, whose keys are the user's data. */
const MAPS = `labels resourceLabels userLabels labelExtractors annotations attributes metadata substitutions
  environmentVariables buildEnvironmentVariables envVariables betaSettings redisConfigs resourceManagerTags`;

/** Compute Engine's names that the casing rule cannot reach. */
const COMPUTE = 'IPProtocol IPv4Range gatewayIPv4 natIP networkIP';

const SCHEMA_KEYS = `title enum pattern format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf items
  additionalItems minItems maxItems uniqueItems properties patternProperties additionalProperties minProperties
  maxProperties required dependencies allOf anyOf oneOf not`;

function dataKeys(keys: string): Record<string, Shape> {
  return Object.fromEntries(keys.split(/\s+/).map((key) => [key, dataShape]));
}

const unknown = casualShape(lowerName, dataKeys(MAPS));
const compute = casualShape(lowerName, dataKeys(`${MAPS} ${COMPUTE}`));
const forwardingRule = casualShape(lowerName, dataKeys(`${MAPS} ${COMPUTE} IPAddress`));
const bigtable = casualShape(lowerName, {
  ...dataKeys(MAPS),
  clusters: mapShape(unknown),
  columnFamilies: mapShape(unknown),
});
const childValues = mapShape(dataShape, logicalName);

/** How a type's properties are spelled, and so its attributes too. */
export function propertiesShape(type: string): Shape {
  if (type === STACK_TYPE) return childValues;
  const family = familyOf(type);
  if (family.startsWith('bigtableadmin.')) return bigtable;
  if (!family.startsWith('compute.')) return unknown;
  return /forwardingRule$/i.test(family) ? forwardingRule : compute;
}

/** Known keys. Any other is kept, with a warning unless it is plainly meant, as `x-order` and `$ref` are. */
function structure(known: Readonly<Record<string, Shape>>, what: string, hint?: string): Shape {
  return recordShape(known, (typed) => {
    if (!isCasual(typed)) return { key: typed, shape: dataShape };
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
