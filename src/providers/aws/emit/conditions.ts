import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asList, asMap } from '../../../support/values.js';
import type { Conditions, Explained } from '../../contract/conditions.js';
import { scalarAsText } from './stack-boundary.js';

export const conditions: Conditions = {
  key: 'Condition',
  choose: (condition, value, fallback) => ({
    kind: 'call',
    name: 'Fn::If',
    args: [condition, value, typeof fallback === 'object' ? fallback : scalarAsText(fallback)],
  }),
  noValue: new Expression({ kind: 'native', value: { Ref: 'AWS::NoValue' } }, undefined, true),
  explain(condition, lookUp): Explained | undefined {
    if (typeof condition === 'string') {
      const definition = lookUp('Conditions', condition);
      return definition === undefined ? undefined : { needs: 'all', operands: [definition] };
    }
    const [name, operands] = callOf(condition);
    if (name === 'Fn::Or') return { needs: 'any', operands };
    return name === 'Fn::And' || name === 'Condition' ? { needs: 'all', operands } : undefined;
  },
};

/** A function's name and arguments, whether a helper made it or it was written by hand. */
export function callOf(value: Value): [name: string | undefined, args: readonly Value[]] {
  const term = value instanceof Expression ? value.term : undefined;
  if (term?.kind === 'call') return [term.name, term.args];
  const [name, args] = Object.entries(asMap(term?.kind === 'native' ? term.value : value))[0] ?? [];
  return [name, asList(args)];
}
