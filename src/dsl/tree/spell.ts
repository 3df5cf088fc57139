import { orderedEntries } from '../../support/key-order.js';
import { isMap, mapValues, put } from '../../support/values.js';
import type { Dialect } from '../dialect/dialect.js';
import { dataShape, type Shape } from '../dialect/shape.js';
import type { Origin } from '../origin.js';
import { AssetExpression } from '../values/asset.js';
import { Expression } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';
import type { Warning } from './branch.js';
import { isExact, markExact } from './draft.js';

export interface Spelling {
  readonly dialect: Dialect;
  readonly origin: Origin;
  readonly warnings: Warning[];
}

/**
 * Spells the objects within an expression for the place where it is stored: the branches of a
 * conditional take the shape of the property. An expression written by hand becomes a `native` one.
 */
export function spellExpression(value: Expression | ValueMap, shape: Shape, exact: boolean, how: Spelling): Expression {
  const argumentsOf = (call: string, args: readonly Value[]): Value[] =>
    args.map((arg, index) => spell(arg, shape.argument?.(call, index) ?? dataShape, exact, how));

  if (value instanceof AssetExpression) return value;
  if (!(value instanceof Expression)) {
    const spelled = mapValues(value, (args, call) =>
      Array.isArray(args) ? argumentsOf(call, args) : spell(args, dataShape, exact, how),
    );
    return new Expression({ kind: 'native', value: spelled }, how.origin, exact || isExact(value));
  }
  const { term } = value;
  if (term.kind === 'call') {
    return new Expression({ ...term, args: argumentsOf(term.name, term.args) }, value.origin, value.exact);
  }
  if (term.kind === 'join' && term.parts.some(isMap)) {
    return new Expression({ ...term, parts: argumentsOf('join', term.parts) }, value.origin, value.exact);
  }
  return value;
}

function spell(value: Value, shape: Shape, exact: boolean, how: Spelling): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item, index) => spell(item, shape.item(index), exact, how));
  if (value instanceof Expression || how.dialect.isNative?.(value)) return spellExpression(value, shape, exact, how);
  const keep = exact || isExact(value);
  const known = shapeByType(value, shape) ?? shape;
  const result: ValueMap = {};
  for (const [typed, item] of orderedEntries(value)) {
    const member = known.member(typed);
    if (member.warning && !keep) how.warnings.push(member.warning);
    put(result, keep ? typed : member.key, spell(item, member.shape, exact, how));
  }
  return keep ? markExact(result) : result;
}

/** The shape of a resource that is written whole, type and all. */
export function shapeByType(map: ValueMap, shape: Shape): Shape | undefined {
  const type = typeIn(map, shape);
  return type === undefined ? undefined : shape.typed?.shape(type);
}

/** The type of a resource that is written whole. */
export function typeIn(map: ValueMap, shape: Shape): string | undefined {
  const { typed } = shape;
  if (!typed) return undefined;
  const key = Object.hasOwn(map, typed.key)
    ? typed.key
    : Object.keys(map).find((candidate) => shape.member(candidate).key === typed.key);
  const type = key === undefined ? undefined : map[key];
  return typeof type === 'string' ? type : undefined;
}
