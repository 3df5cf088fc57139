import type { Value, ValueMap } from '../../../dsl/values/value.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { type NeutralType, neutralParameter, neutralType, readNeutral } from '../../neutral/parameters.js';

const TYPES = { string: 'string', number: 'number', boolean: 'bool', object: 'any' };

/** The variable's type constraint, from a neutral type or from Terraform's own. Undefined if it is neither. */
export function typeConstraint(declaration: ValueMap): string | undefined {
  const { given, type } = readNeutral(declaration);
  const print = ({ kind, item }: NeutralType): string =>
    kind === 'list' ? `list(${item ? print(item) : 'any'})` : TYPES[kind];
  // No list or map can be the default of a string.
  if (given.type === undefined && typeof given.default === 'object' && given.default !== null) return 'any';
  if (type) return print(type);
  const written = typeof given.type === 'string' ? given.type.trim() : '';
  return /^(any|map|(list|set|map|object|tuple)\s*\([\s\S]+\))$/.test(written) ? written : undefined;
}

export function readVariable(declaration: ValueMap): ParameterInfo {
  const info = neutralParameter(declaration);
  const type = typeConstraint(declaration) ?? '';
  const isList = /^(list|set|tuple)/.test(type) || (type === 'any' && Array.isArray(info.default));
  return {
    ...info,
    kind: isList ? 'list' : (neutralType(type)?.kind ?? 'object'),
    numericItems: /^(list|set)\(number\)$/.test(type),
    secret: info.secret || isTrue(declaration.sensitive),
  };
}

export function isTrue(value: Value | undefined): boolean {
  return value === true || value === 'true';
}
