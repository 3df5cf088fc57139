import { SparkleError } from '../../support/errors.js';
import { isMap, mapValues } from '../../support/values.js';
import { expose } from '../builder/members.js';
import { NodeHandler, nodeOf } from '../builder/node.js';
import type { Workspace } from '../builder/workspace.js';
import { draft, isExact, markExact, RawName } from '../tree/draft.js';
import { AssetExpression } from '../values/asset.js';
import { Expression } from '../values/expression.js';
import type { Value } from '../values/value.js';
import { type Helpers, helper, nodeArgument } from './arguments.js';

/** `t.has`, `t.read`, `t.parent`, `t.nameOf`, `t.append` and `t.raw`. */
export function nodeHelpers(space: Workspace): Helpers {
  const { tree } = space;

  /** Converts a stored value for the user. An expression that was written by hand becomes plain data again. */
  function handOut(value: Value | undefined): unknown {
    if (value instanceof Expression) {
      const { term } = value;
      return term.kind === 'native' && isMap(term.value) ? handOut(term.value) : expose(value, tree.dialect);
    }
    if (Array.isArray(value)) return value.map(handOut);
    if (!isMap(value)) return value;
    const copy = mapValues(value, handOut);
    return isExact(value) ? markExact(copy) : copy;
  }

  function has(value: unknown): boolean {
    const node = nodeOf(value);
    return node ? node.space.tree.contentAt(node.steps) !== undefined : value !== undefined;
  }

  function above(what: string, value: unknown): NodeHandler {
    const node = nodeArgument(what, value);
    if (node.steps.length === 0) throw new SparkleError(`${what} was given \`t\`, the root, which has none`);
    return node;
  }

  return {
    has,
    read: (value: unknown): unknown => (has(value) ? handOut(draft(value, () => 'the argument of t.read')) : undefined),
    parent: (value: unknown): unknown => {
      const { steps, raw } = above('t.parent', value);
      return steps.length === 1 ? space.root : new NodeHandler(space, steps.slice(0, -1), raw).proxy();
    },
    nameOf: (value: unknown): unknown => tree.spell(above('t.nameOf', value).steps).at(-1),
    append: helper(space, (origin, list, ...items) => {
      const { steps, raw } = nodeArgument('t.append', list);
      tree.append(steps, space.draft(items, steps) as Value[], space.author(origin, raw));
    }),
    raw: (value: unknown): unknown => {
      if (typeof value === 'string') return new RawName(value);
      const node = nodeOf(value);
      if (node) return new NodeHandler(space, node.steps, true).present();
      const copy = draft(value, () => 'the argument of t.raw', true);
      if (copy instanceof AssetExpression) return copy;
      return copy instanceof Expression ? expose(new Expression(copy.term, copy.origin, true), tree.dialect) : copy;
    },
  };
}
