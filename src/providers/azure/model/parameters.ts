import { isDeepStrictEqual } from 'node:util';
import { foldKey } from '../../../dsl/dialect/shape.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, type Path, put } from '../../../support/values.js';
import type { ParameterInfo, Values } from '../../contract/templates.js';
import { neutralType, numberOf, type ParameterKind, readNeutral, textOf } from '../../neutral/parameters.js';
import { isExpression, unescapeText } from './expression/index.js';
import { field, sameText, spellingOf } from './keys.js';
import { asPlainValue } from './long-integers.js';
import type { ArmType } from './signatures.js';

const ARM_TYPES: Readonly<Record<ParameterKind, ArmType>> = {
  string: 'string',
  number: 'int',
  boolean: 'bool',
  list: 'array',
  object: 'object',
};

/** What ARM has no key for is kept under `metadata`, where `sfn` finds it again. */
const METADATA_KEYS = ['description', 'allowedPattern', 'constraintDescription'] as const;

const VAULT_REFERENCE = ['reference', 'keyVault'];

/** Whether a parameter's value is `{ reference: { keyVault, secretName } }`, which Azure reads from the vault. */
export function isVaultReference(value: Json | undefined): boolean {
  return field(value, ...VAULT_REFERENCE) !== undefined;
}

export function isSecureType(type: Value | undefined): boolean {
  return sameText(type, 'securestring') || sameText(type, 'secureObject');
}

/** The plain ARM type that a neutral or an ARM type stands for. */
export function armType(written: Value | undefined): ArmType | undefined {
  if (typeof written !== 'string') return undefined;
  const kind = neutralType(written.replace(/^secure/i, ''))?.kind;
  // Another cloud's types for identifiers, such as `AWS::EC2::VPC::Id`, are text.
  return kind ? ARM_TYPES[kind] : written.includes('::') ? 'string' : undefined;
}

/** The type that a declaration's values have in the template, before `noEcho` changes how they travel. */
export function declaredType(declaration: ValueMap): ArmType | undefined {
  const written = field(declaration, 'type');
  if (written !== undefined || Object.hasOwn(declaration, '$ref')) return armType(written);
  const own = field(declaration, 'defaultValue');
  const value = own ?? field(declaration, 'default');
  if (Array.isArray(value)) return 'array';
  if (isMap(value)) return 'object';
  return typeof own === 'boolean' ? 'bool' : Number.isInteger(own) ? 'int' : 'string';
}

/** ARM hides only text and objects, so any other secret travels as text. */
export function travelsAsText(declaration: ValueMap): boolean {
  const type = declaredType(declaration);
  return (type === 'int' || type === 'bool' || type === 'array') && readNeutral(declaration).secret;
}

/** A type as ARM spells it. One of ARM's own stays as written. */
export function nativeType(written: Value): Value {
  return /^(string|int|bool|array|object|secure(string|object))$/i.test(textOf(written) ?? '')
    ? written
    : (armType(written) ?? written);
}

/** A declaration in ARM's form. Keys that are `verbatim` are not taken for neutral ones. */
export function nativeParameter(declaration: ValueMap, verbatim: (key: string) => boolean = () => false): ValueMap {
  const isKept = (key: string): boolean => verbatim(key) && !/^(noecho|stackunique)$/.test(foldKey(key));
  const keys = Object.keys(declaration);
  // A layer that sets `default` over a `defaultValue` means to replace it.
  const isReplaced = (key: string, index: number): boolean =>
    sameText(key, 'defaultValue') && keys.includes('default', index) && !isKept('default');
  const entries = Object.entries(declaration).filter(([key], index) => !isReplaced(key, index));
  const loose = Object.fromEntries(entries.filter(([key]) => !isKept(key)));
  const kept = Object.fromEntries(entries.filter(([key]) => isKept(key)));
  const written = field(declaration, 'type');
  const type = declaredType(declaration);
  const { given, secret, rest } = readNeutral({
    ...loose,
    type: neutralType(written) && written ? written : (type ?? ''),
  });

  const result: ValueMap = {};
  const keptKey = spellingOf(kept, 'type');
  const typeKey = keptKey ?? 'type';
  const isArm = field(declaration, 'defaultValue') !== undefined || field(declaration, 'metadata') !== undefined;
  if (secret && type) result[typeKey] = type === 'object' ? 'secureObject' : 'securestring';
  else if ((written === 'String' || written === 'Object') && !isArm && !keptKey) result.type = written.toLowerCase();
  else if (written !== undefined) result[typeKey] = keptKey ? written : nativeType(written);
  else if (type && (entries.length === 0 || Object.keys(loose).length > 0)) result.type = type;

  const asSent = (value: Value): Value => (travelsAsText(declaration) ? asText(value) : value);
  const isNeutral = written !== result[typeKey] || given.default !== undefined;
  const allowed = isNeutral && given.allowedValues !== undefined ? given.allowedValues : field(loose, 'allowedValues');
  if (given.default !== undefined) result.defaultValue = asSent(given.default);
  if (allowed !== undefined) result.allowedValues = Array.isArray(allowed) ? allowed.map(asSent) : allowed;
  for (const key of ['minLength', 'maxLength', 'minValue', 'maxValue'] as const) {
    const bound = given[key];
    if (bound !== undefined && !travelsAsText(declaration))
      result[key] = isNeutral ? (numberOf(bound) ?? bound) : bound;
  }
  for (const [key, value] of Object.entries({ ...rest, ...kept })) {
    if (key !== typeKey && (keptKey || !sameText(key, 'type'))) put(result, key, value);
  }
  for (const key of METADATA_KEYS) {
    const value = given[key];
    if (value !== undefined) result.metadata = { ...asMap(result.metadata), [key]: value };
  }
  return result;
}

function asText(value: Value): Value {
  return Array.isArray(value) ? value.map(textOf).join(',') : (textOf(value) ?? value);
}

export function readParameter(declaration: ValueMap): ParameterInfo {
  const native = nativeParameter(declaration);
  const allowed = field(native, 'allowedValues');
  const fallback = field(native, 'defaultValue');
  const note = (key: string): string | undefined => textOf(field(native, 'metadata', key));
  const kinds = Object.entries(ARM_TYPES) as [ParameterKind, ArmType][];
  return {
    type: textOf(native.type ?? native.$ref) ?? 'string',
    kind: kinds.find(([, type]) => type === armType(native.type))?.[0] ?? (native.$ref ? 'object' : 'string'),
    secret: isSecureType(native.type),
    default: fallback === undefined && field(native, 'nullable') === true ? null : fallback,
    description: note('description'),
    allowedValues: Array.isArray(allowed) ? allowed : undefined,
    allowedPattern: note('allowedPattern'),
    constraintDescription: note('constraintDescription'),
    minLength: numberOf(field(native, 'minLength')),
    maxLength: numberOf(field(native, 'maxLength')),
    minValue: numberOf(field(native, 'minValue')),
    maxValue: numberOf(field(native, 'maxValue')),
    rules: { ignoresCase: true, referencePath: VAULT_REFERENCE },
  };
}

/** The parameters of an emitted template, with user-defined types looked up and their texts unescaped. */
export function parametersOf(template: ValueMap): Record<string, ParameterInfo> {
  return mapValues(asMap(field(template, 'parameters')), (written) => {
    let declaration = asMap(written);
    const seen = new Set<string>();
    for (let link = declaration.$ref; typeof link === 'string' && !seen.has(link); link = declaration.$ref) {
      seen.add(link);
      const { $ref: _, ...own } = declaration;
      declaration = { ...asMap(field(template, ...link.split('/').slice(1))), ...own };
    }
    // `default` means nothing to ARM, so a file that has it still needs a value.
    const { default: _, ...native } = declaration;
    const info = readParameter(native);
    // Bicep declares a value of the type `any` with no type at all.
    const isUntyped = field(template, 'languageVersion') !== undefined && field(native, 'type') === undefined;
    const secretPaths = info.secret ? [] : securePaths(template, native);
    return {
      ...info,
      ...(secretPaths.length > 0 && { secretPaths }),
      ...(isUntyped && { type: 'any', rules: { ...info.rules, takesAnyType: true } }),
      default: info.default === undefined ? undefined : asPlainValue(meaning(info.default)),
      allowedValues: info.allowedValues?.map(meaning).map(asPlainValue),
      allowedPattern: info.allowedPattern && unescapeText(info.allowedPattern),
      description: info.description && unescapeText(info.description),
    };
  });
}

/** Where a user-defined type has secure members. `above` are the types on the way to it, which it may hold again. */
function securePaths(template: ValueMap, type: Value | undefined, above: readonly string[] = []): Path[] {
  if (!isMap(type)) return [];
  if (isSecureType(field(type, 'type'))) return [[]];
  const link = type.$ref;
  if (typeof link === 'string') {
    const linked = field(template, ...link.split('/').slice(1));
    return above.includes(link) ? [] : securePaths(template, linked, [...above, link]);
  }
  const members = Object.entries({
    ...asMap(field(type, 'properties')),
    ...Object.fromEntries(asList(field(type, 'prefixItems')).entries()),
    '*': field(type, 'items') ?? field(type, 'additionalProperties'),
  });
  const variants = Object.values(asMap(field(type, 'discriminator', 'mapping')));
  return [
    ...members.flatMap(([key, member]) => securePaths(template, member, above).map((path) => [key, ...path])),
    ...variants.flatMap((variant) => securePaths(template, variant, above)),
  ];
}

/** An emitted value with its texts unescaped. An expression stays as it is written. */
function meaning(value: Value): Value {
  if (typeof value === 'string') return unescapeText(value);
  return Array.isArray(value) ? value.map(meaning) : isMap(value) ? mapValues(value, meaning) : value;
}

/** Whether ARM has to work out a parameter's default. */
export function hasComputedDefault(template: JsonMap, name: string): boolean {
  const isComputed = (value: Json | undefined): boolean =>
    isExpression(value) || (typeof value === 'object' && Object.values(value ?? {}).some(isComputed));
  return isComputed(asPlainValue(field(template, 'parameters', name, 'defaultValue')));
}

/** The values less those that only repeat a computed default, as accepting it at a prompt does. */
export function withoutComputedDefaults(template: JsonMap, values: Values): Values {
  const isRepeated = ([name, value]: [string, Json]): boolean =>
    hasComputedDefault(template, name) &&
    isDeepStrictEqual(value, meaning(field(template, 'parameters', name, 'defaultValue') ?? null));
  return Object.fromEntries(Object.entries(values).filter((entry) => !isRepeated(entry)));
}
