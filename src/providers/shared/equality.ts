import { Expression } from '../../dsl/values/expression.js';
import type { Value } from '../../dsl/values/value.js';
import { asType, type ParameterKind } from '../neutral/parameters.js';

/**
 * The two sides of an equality test, with a plain value converted to the kind of the expression opposite. CloudFormation
 * compares as text, so portable templates test a boolean against `'true'`. In a stricter engine that would never hold.
 */
export function comparable(sides: readonly Value[], kindOf: (value: Value) => ParameterKind | undefined): Value[] {
  const expression = sides.find((side) => side instanceof Expression);
  const kind = expression && kindOf(expression);
  const isScalar = kind === 'string' || kind === 'number' || kind === 'boolean';
  return sides.map((side) => (isScalar ? asType(side, { kind }) : side));
}
