import { SparkleError } from '../../support/errors.js';
import type { Dialect } from '../dialect/dialect.js';
import { VIEW, type View } from '../tree/draft.js';
import { Expression, refuseStringify } from '../values/expression.js';

/** An expression as users hold it. Where the dialect has members, any key of it is another expression. */
export function expose(expression: Expression, dialect: Dialect): unknown {
  if (!dialect.members) return expression;
  const view: View = { snapshot: () => expression };
  return new Proxy(Object.create(Expression.prototype), {
    get(_, key): unknown {
      if (key === VIEW) return view;
      // `await` and JSON.stringify probe these two.
      if (key === 'toJSON') return () => refuseStringify(` t.fn.${dialect.jsonFunction}(…)`);
      if (typeof key === 'symbol' || key === 'then') return Reflect.get(Expression.prototype, key);
      const member = /^(0|[1-9]\d*)$/.test(key) ? Number(key) : key;
      return expose(new Expression({ kind: 'member', of: expression, key: member }, expression.origin), dialect);
    },
    set(_, key): never {
      throw new SparkleError({
        message: `cannot set '${String(key)}' of an expression`,
        hint: 'replace the whole expression',
      });
    },
  });
}
