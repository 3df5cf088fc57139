import { isDeepStrictEqual } from 'node:util';
import { Expression } from '../../dsl/values/expression.js';
import type { Value } from '../../dsl/values/value.js';
import { isMap, type Json } from '../../support/values.js';
import { holdsLookupStandIn } from '../../values/stand-ins.js';
import type { ConstraintRules } from '../contract/parameters.js';
import type { ParameterInfo } from '../contract/templates.js';
import { convertValue, NUMBER, valueAsText } from './parameter-values.js';
import { failsPattern } from './patterns.js';

// The one check of a parameter's constraints. `validate`, the stack commands, the rehearsals and compile-time
// parameters all use it. It names a constraint only where the value would certainly be refused.

export const MUST_BE: Readonly<Record<ParameterInfo['kind'], string>> = {
  string: 'must be text',
  number: 'must be a number',
  boolean: 'must be true or false',
  list: 'must be a list',
  object: 'must be a JSON object',
};

export interface Constraints {
  readonly allowedValues?: readonly unknown[];
  readonly allowedPattern?: string | RegExp;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minValue?: number;
  readonly maxValue?: number;
  /** The allowed values are then not shown. */
  readonly secret?: boolean;
  readonly rules?: ConstraintRules;
}

/** What a parameter demands and this value fails, such as `must be at least 1`. An expression fails nothing. */
export function violatedConstraint(input: Value, info: ParameterInfo): string | undefined {
  const { kind, rules = {}, allowedValues, allowedPattern, minValue, maxValue, secret } = info;
  if (input === null || holdsExpression(input) || isDeferred(input, rules) || isCloudReference(input, rules))
    return undefined;
  if (holdsLookupStandIn(input)) return undefined;
  // Where no object is expected, a map is a function in the cloud's own syntax.
  const isFunction = isMap(input) || (Array.isArray(input) && kind !== 'list' && input.some(isMap));
  if (kind === 'object' ? !isMap(input) : isFunction) return undefined;
  const { maxBytes = Infinity } = rules;
  if (Buffer.byteLength(valueAsText(input)) > maxBytes) return `must have at most ${maxBytes} bytes`;
  if (info.indirect) return undefined;

  const value = convertValue(kind, input);
  if (value === undefined) return MUST_BE[kind];
  const always = { allowedValues, secret, rules };
  const ofNumber = (item: Json): string | undefined =>
    violatedBy(Number(item), { ...always, minValue, maxValue }, valueAsText(item));
  if (kind === 'string') return violatedBy(value, { ...info, minValue: undefined, maxValue: undefined });
  if (kind === 'number') {
    return /^int/i.test(info.type) && !Number.isInteger(Number(value)) ? 'must be a whole number' : ofNumber(value);
  }
  if (!Array.isArray(value)) return violatedBy(value, always);

  const length = rules.ignoresListLength ? undefined : violatedBy(value, { ...info, allowedValues: undefined });
  if (length || (allowedValues && isAllowed(value, always))) return length;
  const ofItem = (item: Json): string | undefined => {
    if (typeof item === 'object' || isDeferred(item, rules)) return undefined;
    if (!info.numericItems) return violatedBy(item, { ...always, allowedPattern });
    return NUMBER.test(valueAsText(item)) ? ofNumber(item) : 'must hold only numbers';
  };
  return value.map(ofItem).find(Boolean);
}

/** Holds one value against every constraint that is given. `text` is how a number was typed. */
export function violatedBy(value: Json, constraints: Constraints, text = valueAsText(value)): string | undefined {
  const { allowedValues, allowedPattern, minLength = 0, maxLength = Infinity, minValue, maxValue } = constraints;
  if (allowedValues && !isAllowed(value, constraints)) {
    return `must be one of ${constraints.secret ? 'its allowed values' : allowedValues.map(valueAsText).join(', ')}`;
  }
  if (Array.isArray(value)) {
    if (value.length < minLength) return `must have at least ${minLength} items`;
    return value.length > maxLength ? `must have at most ${maxLength} items` : undefined;
  }
  if (typeof value === 'object') return undefined;
  // Some count an emoji as one character and some as two, so a length fails only if it does both ways.
  if (text.length < minLength) return `must have at least ${minLength} characters`;
  if ([...text].length > maxLength) return `must have at most ${maxLength} characters`;
  if (allowedPattern !== undefined && failsPattern(text, allowedPattern, constraints.rules?.patternSyntax ?? 'java')) {
    return `must match ${String(allowedPattern)}`;
  }
  if (minValue !== undefined && !(Number(value) >= minValue)) return `must be at least ${minValue}`;
  return maxValue !== undefined && !(Number(value) <= maxValue) ? `must be at most ${maxValue}` : undefined;
}

/** Whether the cloud puts another value in the place of this one, or a rehearsal has a stand-in for it. */
export function isDeferred(value: unknown, { deferredMarker }: ConstraintRules = {}): boolean {
  if (typeof value !== 'string') return false;
  return holdsLookupStandIn(value) || (deferredMarker !== undefined && value.includes(deferredMarker));
}

/** Whether a value only says where the cloud is to read the real one, such as a vault. */
export function isCloudReference(value: unknown, { referencePath }: ConstraintRules = {}): boolean {
  if (!referencePath || !isMap(value) || Object.keys(value).length !== 1) return false;
  return referencePath.reduce<unknown>((held, key) => (isMap(held) ? held[key] : undefined), value) !== undefined;
}

function isAllowed(value: Json, { allowedValues = [], rules }: Constraints): boolean {
  const comparable = (each: unknown): string =>
    rules?.ignoresCase ? valueAsText(each).toLowerCase() : valueAsText(each);
  return allowedValues.some((each) => {
    if (holdsExpression(each)) return true;
    if (isMap(each))
      return !isMap(value) || isDeepStrictEqual(JSON.parse(comparable(each)), JSON.parse(comparable(value)));
    if (typeof value === 'number' && NUMBER.test(String(each))) return Number(each) === value;
    return comparable(each) === comparable(value);
  });
}

export function holdsExpression(value: unknown): boolean {
  if (value instanceof Expression) return true;
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsExpression);
}
