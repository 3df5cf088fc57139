import { isDeepStrictEqual } from 'node:util';
import { asList, asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { numberOf } from '../../shared/neutral-parameters.js';
import { holdsSecret } from '../../shared/stand-ins.js';

const TYPES: Readonly<Record<string, (value: Json) => boolean>> = {
  string: (value) => typeof value === 'string',
  number: (value) => typeof value === 'number',
  integer: (value) => Number.isInteger(value),
  boolean: (value) => typeof value === 'boolean',
  array: (value) => Array.isArray(value),
  object: (value) => isMap(value),
  null: (value) => value === null,
};

/** Why the service would refuse these values for a template. It covers what parameters can declare portably. */
export function breachesOf(schema: JsonMap, values: JsonMap, above = ''): string[] {
  const missing = asList(schema.required).filter((name) => own(values, String(name)) === undefined);
  return [
    ...missing.map((name) => `the parameter '${above}${name}' has no value`),
    ...Object.entries(values).flatMap(([name, value]) =>
      check(asMap(own(asMap(schema.properties), name)), value, above + name),
    ),
  ];
}

function check(schema: JsonMap, value: Json, name: string): string[] {
  // The service passes over a value that is not known yet, and a stand-in is not the secret.
  if (typeof value === 'string' && (value.includes('$(ref.') || holdsSecret(value))) return [];
  const rule = brokenRule(schema, value);
  if (rule) return [`the parameter '${name}' must ${rule}`];
  if (Array.isArray(value))
    return value.flatMap((item, index) => check(asMap(schema.items), item, `${name}[${index}]`));
  return isMap(value) ? breachesOf(schema, value, `${name}.`) : [];
}

function brokenRule(schema: JsonMap, value: Json): string | undefined {
  const types = asList(schema.type).map(String);
  if (types.length > 0 && !types.some((type) => own(TYPES, type)?.(value))) return `be of type ${types.join(' or ')}`;
  if (Array.isArray(schema.enum) && !schema.enum.some((allowed) => isDeepStrictEqual(allowed, value))) {
    return `be one of ${schema.enum.join(', ')}`;
  }
  const outside = (size: number, least: string, most: string, verb: string, unit = ''): string | undefined => {
    if (size < (numberOf(schema[least]) ?? -Infinity)) return `${verb} at least ${schema[least]}${unit}`;
    return size > (numberOf(schema[most]) ?? Infinity) ? `${verb} at most ${schema[most]}${unit}` : undefined;
  };
  if (typeof value === 'number') return outside(value, 'minimum', 'maximum', 'be');
  if (Array.isArray(value)) return outside(value.length, 'minItems', 'maxItems', 'have', ' items');
  if (typeof value !== 'string') return undefined;
  if (typeof schema.pattern === 'string' && !matches(schema.pattern, value)) return `match ${schema.pattern}`;
  return outside([...value].length, 'minLength', 'maxLength', 'have', ' characters');
}

/** Patterns are Python's. One that JavaScript cannot read, or would read otherwise, is not checked. */
function matches(pattern: string, text: string): boolean {
  try {
    return /\\[AZ]/.test(pattern) || new RegExp(pattern).test(text);
  } catch {
    return true;
  }
}
