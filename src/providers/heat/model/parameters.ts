import { foldKey } from '../../../dsl/dialect/shape.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asList, asMap } from '../../../support/values.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { neutralType, numberOf, type ParameterKind, readNeutral, textOf } from '../../neutral/parameters.js';
import { withoutUndefined } from '../../shared/builder-values.js';

export const PARAMETER_TYPES: Readonly<Record<ParameterKind, string>> = {
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  list: 'comma_delimited_list',
  object: 'json',
};

export const PARAMETER_KEYS = 'type label description default hidden immutable constraints tags schema';

/** What a parameter's type, neutral or Heat's own, holds. Undefined for an unknown type. */
export function kindOfType(type: Value | undefined): ParameterKind | undefined {
  return typeof type === 'string' && foldKey(type) === 'json' ? 'object' : neutralType(type)?.kind;
}

/** A declaration in HOT's form. One that is in that form already comes back the same. */
export function hotParameter(declaration: ValueMap): ValueMap {
  const { given, secret, rest } = readNeutral(declaration);
  const kind = kindOfType(given.type);
  const bounds = (key: string, min: Value | undefined, max: Value | undefined): ValueMap[] =>
    min === undefined && max === undefined
      ? []
      : [{ [key]: withoutUndefined({ min: numberOf(min), max: numberOf(max) }) }];
  // A `comma_delimited_list` holds only text.
  const { allowedValues } = given;
  const allowed = kind === 'list' && Array.isArray(allowedValues) ? allowedValues.map(String) : allowedValues;
  const constraints = [
    ...(allowed === undefined ? [] : [{ allowed_values: allowed }]),
    ...(given.allowedPattern === undefined ? [] : [{ allowed_pattern: given.allowedPattern }]),
    ...bounds('length', given.minLength, given.maxLength),
    ...bounds('range', given.minValue, given.maxValue),
  ].map((constraint) => withoutUndefined({ ...constraint, description: given.constraintDescription }));
  // Heat does not trim the items of a list that is written as text, so one in HOT's form is left as it is.
  const isVerbatim = given.type === PARAMETER_TYPES.list;
  return withoutUndefined({
    type: kind ? PARAMETER_TYPES[kind] : given.type,
    description: given.description,
    default: isVerbatim ? (declaration.default ?? given.default) : given.default,
    ...rest,
    ...(secret && { hidden: true }),
    ...(constraints.length > 0 && { constraints: [...constraints, ...asList(rest.constraints)] }),
  });
}

export function readParameter(declaration: ValueMap): ParameterInfo {
  const { type, hidden, description, default: fallback, constraints } = hotParameter(declaration);
  const all: ValueMap = Object.assign({}, ...asList(constraints).map((constraint) => asMap(constraint)));
  const [length, range] = [asMap(all.length), asMap(all.range)];
  return {
    type: textOf(type) ?? '',
    kind: kindOfType(type) ?? 'string',
    secret: textOf(hidden)?.toLowerCase() === 'true',
    default:
      type === 'boolean' && /^([01tfyn]|on|off|yes|no)$/i.test(textOf(fallback) ?? '')
        ? isTrue(fallback)
        : (fallback ?? undefined),
    description: textOf(description),
    allowedValues: Array.isArray(all.allowed_values) ? all.allowed_values : undefined,
    allowedPattern: textOf(all.allowed_pattern),
    constraintDescription: textOf(all.description),
    minLength: numberOf(length.min),
    maxLength: numberOf(length.max),
    minValue: numberOf(range.min),
    maxValue: numberOf(range.max),
    rules: { patternSyntax: 'python', takesAnyJson: true, listsAreText: true },
  };
}

/** Heat has many words for a boolean parameter's value. */
export function isTrue(value: unknown): boolean {
  return /^(1|t|true|on|y|yes)$/i.test(String(value).trim());
}
