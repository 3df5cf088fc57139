import { Expression, type Term } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import type { Conditions, Explained } from '../../contract/conditions.js';

/** The functions whose result depends on the template that calls them, and those that only a default may call. */
const LOCAL = /\b(parameters|variables|deployment|newGuid|utcNow|\w+\.\w+)\s*\(/i;

export const conditions: Conditions = {
  key: 'condition',
  choose: (condition, value, fallback): Term => ({
    kind: 'call',
    name: 'if',
    args: [asOperand(condition), value, fallback],
  }),
  isSelfContained,
  explain(condition, lookUp): Explained | undefined {
    if (typeof condition === 'string') return { needs: 'all', operands: [asOperand(condition)] };
    const term = condition instanceof Expression ? condition.term : undefined;
    if (term?.kind !== 'call') return undefined;
    const [first] = term.args;
    if (term.name === 'and' || term.name === 'or')
      return { needs: term.name === 'and' ? 'all' : 'any', operands: term.args };
    const definition = term.name === 'variables' && typeof first === 'string' ? lookUp('variables', first) : undefined;
    return definition === undefined ? undefined : { needs: 'all', operands: [definition] };
  },
};

/** As a resource's condition, plain text is `true`, `false`, or the name of a parameter or variable. */
export function asOperand(condition: Value): Value {
  if (typeof condition !== 'string') return condition;
  if (/^(true|false)$/i.test(condition)) return condition.toLowerCase() === 'true';
  return new Expression({ kind: 'ref', target: { name: condition } });
}

function isSelfContained(value: Value): boolean {
  if (!(value instanceof Expression))
    return typeof value !== 'object' || Object.values(value ?? {}).every(isSelfContained);
  const { term } = value;
  switch (term.kind) {
    case 'native':
      return typeof term.value === 'string' ? !LOCAL.test(term.value) : isSelfContained(term.value);
    case 'call':
      return !LOCAL.test(`${term.name}(`) && term.args.every(isSelfContained);
    case 'member':
      return isSelfContained(term.of) && isSelfContained(term.key);
    case 'join':
      return term.parts.every(isSelfContained);
    default:
      return false;
  }
}
