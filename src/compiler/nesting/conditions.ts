import { stepsTo } from '../../dsl/tree/tree.js';
import { Expression } from '../../dsl/values/expression.js';
import type { Value } from '../../dsl/values/value.js';
import type { Conditions, Explained } from '../../providers/contract/conditions.js';
import type { Provider } from '../../providers/contract/provider.js';
import { holdsExpression } from '../../providers/neutral/constraints.js';
import { isMap, mapValues } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';

/** Conditions that refer to each other in a cycle are reported elsewhere. */
const MAX_DEPTH = 12;

/**
 * The stacks between an output and the common ancestor that may be missing while the consumer exists, each with its
 * condition, the deepest first.
 */
export function optionalStacks(
  source: Composed,
  ancestor: Composed,
  consumer: Composed,
  provider: Provider,
): Map<Composed, Value> {
  const { conditions } = provider.nesting;
  const optional = new Map<Composed, Value>();
  if (!conditions) return optional;
  const conditionOf = ({ parent, path }: Composed): Value | undefined =>
    parent?.tree.read(stepsTo([provider.dialect.keys.resources, path.at(-1) ?? '', conditions.key]));
  let branch = consumer;
  while (branch.parent && branch.parent !== ancestor) branch = branch.parent;
  const given = conditionOf(branch);

  for (let stack = source; stack.parent && stack !== ancestor; stack = stack.parent) {
    const condition = conditionOf(stack);
    if (condition === undefined || condition === true) continue;
    // Conditions can be compared only within one template.
    const isImplied =
      stack.parent === ancestor && given !== undefined && implies(given, condition, ancestor, conditions);
    if (!isImplied) optional.set(stack, condition);
  }
  return optional;
}

/** What stands in for an output whose stack is missing, or else why nothing can. */
export function fallbackFor(
  { default: fallback, secret }: { readonly default?: Value; readonly secret: boolean },
  isHandedDirectly: boolean,
  { noValue, isSelfContained }: Conditions,
): { value: Value } | { obstacle: string } {
  if (fallback === undefined) return { obstacle: 'has no default' };
  const isSecret = secret && fallback !== '';
  if (!isSecret && (!holdsExpression(fallback) || isSelfContained?.(fallback))) return { value: fallback };
  if (isHandedDirectly && noValue !== undefined) return { value: noValue };
  return { obstacle: `has a default that ${isSecret ? 'is secret' : 'only its own stack can work out'}` };
}

/** Whether `wanted` certainly holds whenever `given` does. */
function implies(given: Value, wanted: Value, stack: Composed, conditions: Conditions): boolean {
  const explain = (condition: Value): Explained | undefined =>
    conditions.explain(condition, (section, name) => stack.tree.read(stepsTo([section, name])));
  const known = new Map<string, boolean>();
  function follows(from: Value, to: Value, depth: number): boolean {
    const [left, right] = [from, to].map((each) => JSON.stringify(withoutOrigins(each)));
    if (left === right || depth > MAX_DEPTH) return left === right;
    const key = `${depth} ${left} ${right}`;
    const [premise, goal] = [explain(from), explain(to)];
    const result =
      known.get(key) ??
      Boolean(
        goal?.operands[goal.needs === 'all' ? 'every' : 'some']((each) => follows(from, each, depth + 1)) ||
          premise?.operands[premise.needs === 'all' ? 'some' : 'every']((each) => follows(each, to, depth + 1)),
      );
    known.set(key, result);
    return result;
  }
  return follows(given, wanted, 0);
}

/** Plain data that is the same for two values that were written alike. */
export function withoutOrigins(value: unknown): unknown {
  if (value instanceof Expression) return withoutOrigins(value.term);
  if (Array.isArray(value)) return value.map(withoutOrigins);
  return isMap(value) ? mapValues(value, withoutOrigins) : value;
}
