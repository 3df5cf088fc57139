import { asList, asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { holdsLookupStandIn, holdsStandIn } from '../../../values/stand-ins.js';
import { type Constraints, isDeferred, violatedBy } from '../../neutral/constraints.js';
import { numberOf } from '../../neutral/parameters.js';
import { CONSTRAINT_RULES, readParameter, wholePattern } from './parameters.js';

export const SCHEMA_TYPES: Readonly<Record<string, (value: Json) => boolean>> = {
  string: (value) => typeof value === 'string',
  number: (value) => typeof value === 'number',
  integer: (value) => Number.isInteger(value),
  boolean: (value) => typeof value === 'boolean',
  array: (value) => Array.isArray(value),
  object: (value) => isMap(value),
  null: (value) => value === null,
};

/** Why the service would refuse these values for a template. It covers what parameters can declare portably. */
export function schemaViolations(schema: JsonMap, values: JsonMap, above = ''): string[] {
  const missing = asList(schema.required).filter((name) => own(values, String(name)) === undefined);
  return [
    ...missing.map((name) => `the parameter '${above}${name}' has no value`),
    ...Object.entries(values).flatMap(([name, value]) =>
      check(asMap(own(asMap(schema.properties), name)), value, above + name),
    ),
  ];
}

function check(schema: JsonMap, value: Json, name: string): string[] {
  // A stand-in is not the value itself, so it cannot be checked.
  if (isDeferred(value, CONSTRAINT_RULES) || (typeof value === 'string' && holdsStandIn(value))) return [];
  if (!isMap(value) && holdsLookupStandIn(value)) return [];
  const demand = violatedKeyword(schema, value);
  if (demand) return [`the parameter '${name}' ${demand}`];
  if (Array.isArray(value))
    return value.flatMap((item, index) => check(asMap(schema.items), item, `${name}[${index}]`));
  return isMap(value) ? schemaViolations(schema, value, `${name}.`) : [];
}

function violatedKeyword(schema: JsonMap, value: Json): string | undefined {
  const types = asList(schema.type).map(String);
  if (types.length > 0 && !types.some((type) => own(SCHEMA_TYPES, type)?.(value)))
    return `must be of type ${types.join(' or ')}`;
  const constraints: Constraints = {
    allowedValues: Array.isArray(schema.enum) ? schema.enum : undefined,
    secret: readParameter(schema).secret,
    rules: CONSTRAINT_RULES,
  };
  const bounds = (least: string, most: string): (number | undefined)[] => [schema[least], schema[most]].map(numberOf);
  if (typeof value === 'number') {
    const [minValue, maxValue] = bounds('minimum', 'maximum');
    return violatedBy(value, { ...constraints, minValue, maxValue });
  }
  if (typeof value === 'boolean') return violatedBy(value, constraints);
  const [minLength, maxLength] = Array.isArray(value)
    ? bounds('minItems', 'maxItems')
    : bounds('minLength', 'maxLength');
  const allowedPattern = typeof schema.pattern === 'string' ? wholePattern(schema.pattern) : undefined;
  return violatedBy(value, { ...constraints, minLength, maxLength, allowedPattern });
}
