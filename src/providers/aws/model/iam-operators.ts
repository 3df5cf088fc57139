import { foldKey } from '../../../dsl/dialect/shape.js';

const COMPARISONS = ['Equals', 'NotEquals', 'LessThan', 'LessThanEquals', 'GreaterThan', 'GreaterThanEquals'];
const MATCHES = ['Equals', 'NotEquals', 'Like', 'NotLike'];
const OPERATORS = [
  ...[...MATCHES, 'EqualsIgnoreCase', 'NotEqualsIgnoreCase'].map((name) => `String${name}`),
  ...COMPARISONS.flatMap((name) => [`Numeric${name}`, `Date${name}`]),
  ...MATCHES.map((name) => `Arn${name}`),
  ...['Bool', 'BinaryEquals', 'BinaryNotEquals', 'IpAddress', 'NotIpAddress'],
];

/** Every operator of an IAM statement's `Condition`, with its prefixes and its suffix. */
export function conditionOperators(): string[] {
  const plain = ['Null', ...OPERATORS.flatMap((name) => [name, `${name}IfExists`])];
  return ['', 'ForAllValues:', 'ForAnyValue:'].flatMap((prefix) => plain.map((name) => prefix + name));
}

/** IAM's spelling of an operator that is typed in any case, with or without `_`. */
export function conditionOperator(typed: string): string | undefined {
  return conditionOperators().find((name) => foldKey(name) === foldKey(typed));
}
