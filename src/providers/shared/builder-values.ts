import { Expression } from '../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';

/** A call of one of the provider's functions, as `t.fn` makes it. */
export function functionCall(name: string, ...args: Value[]): Expression {
  return new Expression({ kind: 'call', name, args });
}

export function withoutUndefined(map: Record<string, Value | undefined>): ValueMap {
  return Object.fromEntries(Object.entries(map).filter((entry): entry is [string, Value] => entry[1] !== undefined));
}
