import { show } from '../../../dsl/definitions/options.js';
import type { FunctionTools } from '../../../dsl/dialect/dialect.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { isIdentifier } from '../model/expression/index.js';
import { readsState, SIGNATURES } from '../model/signatures.js';

/** The name under which `t.fn.index` is held. No function can have it. */
export const INDEX = '[]';

export function union(first: Expression, second: Value): Expression {
  return new Expression({ kind: 'call', name: 'union', args: [first, second] }, first.origin);
}

/** The contents of `t.fn`. */
export function azureFunctions(tools: FunctionTools): Record<string, unknown> {
  function call(name: string, args: readonly unknown[]): Expression {
    const [first, ...rest] = args;
    if (!tools.isNode(first)) return tools.call(name, args);
    if (/^(parameters|variables)$/.test(name)) return tools.call(name, [tools.target(first).name, ...rest]);
    if (!readsState(name) && !/resourceId$/i.test(name)) return tools.call(name, args);
    return tools.call(name, [new Expression({ kind: 'ref', target: tools.target(first) }), ...rest]);
  }

  return {
    ...Object.fromEntries(SIGNATURES.map(({ name }) => [name, (...args: unknown[]): Expression => call(name, args)])),
    call(name: unknown, ...args: unknown[]): Expression {
      if (typeof name === 'string' && name.split('.').every(isIdentifier)) return call(name, args);
      throw new SparkleError(`t.fn.call takes the name of a function, such as 'contoso.name', not ${show(name)}`);
    },
    index: (of: unknown, key: unknown): Expression => tools.call(INDEX, [of, key]),
    expr(source: unknown): Expression {
      if (typeof source !== 'string' || source.trim() === '') {
        throw new SparkleError(`t.fn.expr takes the text of an ARM expression, not ${show(source)}`);
      }
      return tools.native(source.startsWith('[') ? source : `[${source}]`);
    },
  };
}
