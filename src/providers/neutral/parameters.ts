import { foldKey } from '../../dsl/dialect/shape.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { ParameterInfo } from '../contract/templates.js';

export type ParameterKind = ParameterInfo['kind'];

/** The keys that declare a parameter on every provider. */
export const NEUTRAL_KEYS = [
  'type',
  'default',
  'description',
  'allowedValues',
  'allowedPattern',
  'constraintDescription',
  'noEcho',
  'minLength',
  'maxLength',
  'minValue',
  'maxValue',
  'stackUnique',
] as const;

export type NeutralKey = (typeof NEUTRAL_KEYS)[number];

export interface NeutralType {
  readonly kind: ParameterKind;
  /** A number that has no fraction. */
  readonly whole?: boolean;
  /** What a list holds, if the type says. */
  readonly item?: NeutralType;
}

/** A declaration's neutral part, for a provider whose values have real types. */
export interface NeutralParameter {
  /** What was written under each neutral key. `default` and `allowedValues` are converted to the type. */
  readonly given: Readonly<Partial<Record<NeutralKey, Value>>>;
  /** Undefined if the type is not a neutral one. It may be the provider's own. */
  readonly type: NeutralType | undefined;
  readonly secret: boolean;
  /** Every other key, as written. */
  readonly rest: ValueMap;
}

const TEXT: NeutralType = { kind: 'string' };
const TYPES: ReadonlyMap<string, NeutralType> = new Map<string, NeutralType>([
  ['string', TEXT],
  ['number', { kind: 'number' }],
  ['int', { kind: 'number', whole: true }],
  ['integer', { kind: 'number', whole: true }],
  ['boolean', { kind: 'boolean' }],
  ['bool', { kind: 'boolean' }],
  ['commadelimitedlist', { kind: 'list', item: TEXT }],
  ['list', { kind: 'list' }],
  ['array', { kind: 'list' }],
  ['object', { kind: 'object' }],
]);
const KEYS: ReadonlyMap<string, NeutralKey> = new Map(NEUTRAL_KEYS.map((key) => [foldKey(key), key]));

/** The names that are suggested in place of an unknown type. */
export const NEUTRAL_TYPE_NAMES: readonly string[] = [
  'String',
  'Number',
  'Boolean',
  'CommaDelimitedList',
  'List<Number>',
  'Object',
];

/** What a type's name means, in any letter case. No type at all means text. */
export function neutralType(written: Value | undefined): NeutralType | undefined {
  if (written === undefined) return TEXT;
  if (typeof written !== 'string') return undefined;
  const name = foldKey(written.trim());
  const [, item] = /^list<(.+)>$/.exec(name) ?? [];
  return item === undefined ? TYPES.get(name) : { kind: 'list', item: neutralType(item) ?? TEXT };
}

/** Splits a declaration into its neutral keys, matched ignoring case and `_`, and the provider's own. */
export function readNeutral(declaration: ValueMap): NeutralParameter {
  const given: Partial<Record<NeutralKey, Value>> = {};
  const rest: [string, Value][] = [];
  for (const [key, value] of Object.entries(declaration)) {
    const neutral = KEYS.get(foldKey(key));
    if (neutral) given[neutral] = value;
    else rest.push([key, value]);
  }
  const type = neutralType(given.type);
  if (type && given.default !== undefined) given.default = asType(given.default, type);
  if (type && Array.isArray(given.allowedValues)) {
    const each = type.kind === 'list' ? type.item : type;
    given.allowedValues = given.allowedValues.map((value) => (each ? asType(value, each) : value));
  }
  return { given, type, secret: textOf(given.noEcho)?.toLowerCase() === 'true', rest: Object.fromEntries(rest) };
}

/** Reads a declaration by its neutral keys alone. It is the default for `Provider.parameter`. */
export function neutralParameter(declaration: ValueMap): ParameterInfo {
  const { given, type, secret } = readNeutral(declaration);
  return {
    type: textOf(given.type) ?? 'String',
    kind: type?.kind ?? 'string',
    numericItems: type?.item?.kind === 'number',
    secret,
    default: given.default,
    description: textOf(given.description),
    allowedValues: Array.isArray(given.allowedValues) ? given.allowedValues : undefined,
    allowedPattern: textOf(given.allowedPattern),
    constraintDescription: textOf(given.constraintDescription),
    minLength: numberOf(given.minLength),
    maxLength: numberOf(given.maxLength),
    minValue: numberOf(given.minValue),
    maxValue: numberOf(given.maxValue),
  };
}

/**
 * A value as its type needs it. CloudFormation takes `'3'` for a number and `'a,b'` for a list, so portable
 * templates do too. What cannot be converted without loss is left as it is.
 */
export function asType(value: Value, { kind, item }: NeutralType): Value {
  if (kind === 'string') return textOf(value) ?? value;
  if (kind === 'list') {
    const text = textOf(value)?.trim();
    const list = text === undefined ? value : text === '' ? [] : text.split(',').map((part) => part.trim());
    return Array.isArray(list) && item ? list.map((each) => asType(each, item)) : list;
  }
  if (typeof value !== 'string') return value;
  if (kind === 'boolean' && /^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  if (kind !== 'number' || !/^-?\d+(\.\d+)?$/.test(value)) return value;
  return Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

export function textOf(value: Value | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

export function numberOf(value: Value | undefined): number | undefined {
  const parsed = Number(textOf(value));
  return Number.isNaN(parsed) ? undefined : parsed;
}
