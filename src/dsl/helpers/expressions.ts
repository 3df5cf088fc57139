import { SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { isMap, mapValues, own } from '../../support/values.js';
import { expose } from '../builder/members.js';
import { nodeOf } from '../builder/node.js';
import type { Workspace } from '../builder/workspace.js';
import type { FunctionTools } from '../dialect/dialect.js';
import type { Origin } from '../origin.js';
import { draft, RawName } from '../tree/draft.js';
import { Expression, type Term } from '../values/expression.js';
import type { Value } from '../values/value.js';
import { describe, type Helpers, helper, refuseExtra, targetArgument } from './arguments.js';

/** `t.ref`, `t.attr`, `t.join`, `t.str`, `t.stackOutput` and `t.fn`. */
export function expressionHelpers(space: Workspace, provider: string): Helpers {
  const { dialect } = space.tree;
  const make = (origin: Origin, term: Term, exact = false): unknown =>
    expose(new Expression(term, origin, exact || origin.layer.exact), dialect);

  function part(what: string, input: unknown): Value {
    const value = draft(input, () => `a part of ${what}`);
    const usable = value !== null && !Array.isArray(value) && (!isMap(value) || dialect.isNative?.(value));
    if (value !== undefined && usable) return value;
    throw new SparkleError({
      message: `${what} joins text, numbers and expressions, not ${describe(input)}`,
      hint: nodeOf(input) && !Array.isArray(input) ? 'wrap it in t.ref(…) or t.attr(…)' : undefined,
    });
  }

  return {
    ref: helper(space, (origin, target) =>
      make(origin, { kind: 'ref', target: targetArgument('t.ref', target, space) }, target instanceof RawName),
    ),
    attr: helper(space, (origin, resource, name, ...extra) => {
      refuseExtra('t.attr', extra, "name a nested attribute with dots, as in 'endpoint.address'");
      const target = targetArgument('t.attr', resource, space);
      const attribute = draft(name, () => 'the attribute of t.attr');
      if (attribute instanceof Expression || (typeof attribute === 'string' && attribute !== '')) {
        return make(origin, { kind: 'attr', target, attribute }, name instanceof RawName);
      }
      throw new SparkleError(`t.attr takes the name of an attribute, such as 'arn', not ${describe(name)}`);
    }),
    stackOutput: helper(space, (origin, stack, name) => {
      const target = targetArgument('t.stackOutput', stack, space);
      const output = name instanceof RawName ? name.text : name;
      if (typeof output === 'string') return make(origin, { kind: 'stackOutput', target, output }, output !== name);
      throw new SparkleError(`t.stackOutput takes the name of an output, not ${describe(name)}`);
    }),
    join: helper(space, (origin, ...parts) =>
      make(origin, { kind: 'join', parts: parts.map((item) => part('t.join', item)) }),
    ),
    str: helper(space, (origin, texts, ...values) => {
      if (!Array.isArray(texts))
        throw new SparkleError('t.str is a tag: write t.str`app-${t.ref(…)}`, with no brackets');
      const parts = texts.flatMap((text, index) => (index < values.length ? [text, values[index]] : [text]));
      return make(origin, { kind: 'join', parts: runTogether(parts.map((item) => part('t.str', item))) });
    }),
    fn: providerFunctions(space, provider),
  };
}

/** Merges adjacent literal parts into one. */
function runTogether(parts: readonly Value[]): Value[] {
  const result: Value[] = [];
  for (const part of parts) {
    if (typeof part === 'object') result.push(part);
    else if (typeof result.at(-1) === 'string') result.push(`${result.pop()}${part}`);
    else if (part !== '') result.push(String(part));
  }
  return result;
}

function providerFunctions(space: Workspace, provider: string): unknown {
  const { dialect } = space.tree;
  // Set while one of the provider's functions runs, which is never asynchronous.
  let current: { name: string; origin: Origin } | undefined;

  function checked(input: unknown, index: number): Value {
    const where = `argument ${index + 1} of t.fn.${current?.name}`;
    const value = draft(input, () => where);
    if (value === undefined) throw new SparkleError(`${where} is missing`);
    return value;
  }

  const make = (term: Term): Expression => new Expression(term, current?.origin, current?.origin.layer.exact);
  const tools: FunctionTools = {
    call: (name, args) => make({ kind: 'call', name, args: args.map(checked) }),
    native: (value) => make({ kind: 'native', value: checked(value, 0) }),
    target: (value) => targetArgument(`t.fn.${current?.name}`, value, space),
    isNode: (value) => nodeOf(value) !== undefined && !Array.isArray(value),
  };
  const handOut = (value: unknown): unknown => (value instanceof Expression ? expose(value, dialect) : value);
  const functions = mapValues(dialect.functions(tools), (item, name) => {
    if (typeof item !== 'function') return handOut(item);
    return helper(space, (origin, ...args) => {
      current = { name, origin };
      return handOut(item(...args));
    });
  });

  return new Proxy(functions, {
    get(_, name): unknown {
      if (typeof name === 'symbol' || name === 'then') return undefined;
      const found = own(functions, name);
      if (found !== undefined) return found;
      throw new SparkleError({
        message: `the provider ${provider} has no helper t.fn.${name}`,
        hint: `${suggest(name, Object.keys(functions))}\nin a portable template, move what one cloud needs to a dynamic for that provider`,
      });
    },
  });
}
