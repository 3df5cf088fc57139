import { SparkleError } from '../../support/errors.js';
import { isBlock, mainOf, type NodeHandler, nodeOf } from '../builder/node.js';
import { pathText, type Workspace } from '../builder/workspace.js';
import { show } from '../definitions/options.js';
import type { Origin } from '../origin.js';
import type { Step } from '../tree/branch.js';
import { RawName } from '../tree/draft.js';
import { Expression, type Target } from '../values/expression.js';

export type Helpers = Record<string, unknown>;

/** Wraps a helper so that it gets the caller's origin, and its errors are reported at the caller's line. */
export function helper(space: Workspace, work: (origin: Origin, ...args: unknown[]) => unknown): unknown {
  const call = (...args: unknown[]): unknown => space.act(call, (origin) => work(origin, ...args));
  return call;
}

export function describe(value: unknown): string {
  const node = nodeOf(value);
  if (node) return `the node ${pathText(node.steps) || 't'}`;
  return value instanceof Expression ? 'an expression' : show(value);
}

/** Splits a final block from at most `most` optional arguments, any of which may be left out before it. */
export function takeBlock(
  what: string,
  args: readonly unknown[],
  most: number,
): { rest: readonly unknown[]; block?: unknown } {
  const index = args.findIndex(isBlock);
  if (index < 0 && args.length <= most) return { rest: args };
  const rest = index < 0 ? args : args.slice(0, index);
  refuseExtra(what, index < 0 ? rest.slice(most) : [...rest.slice(most), ...args.slice(index + 1)]);
  return { rest, block: args[index] };
}

/** Refuses arguments that would be ignored. */
export function refuseExtra(what: string, extra: readonly unknown[], hint?: string): void {
  const stray = extra.find((arg) => arg !== undefined);
  if (stray !== undefined) throw new SparkleError({ message: `${what} cannot use ${describe(stray)} here`, hint });
}

export function nodeArgument(what: string, value: unknown): NodeHandler {
  const node = nodeOf(value);
  if (node) return node;
  throw new SparkleError(`${what} takes a node, such as t.resources.jobs, not ${describe(value)}`);
}

export function nameArgument(what: string, value: unknown, origin: Origin): Step {
  if (value instanceof RawName) return { key: value.text, exact: true };
  if (typeof value === 'string' || Number.isFinite(value)) return { key: String(value), exact: origin.layer.exact };
  throw new SparkleError({
    message: `${what} takes a name, not ${describe(value)}`,
    hint: 'a logical name is fixed when the template is compiled: use text, perhaps from t.state(…)',
  });
}

/** What a name, a node directly under a section, or a dynamic's result refers to. */
export function targetArgument(what: string, value: unknown, space: Workspace): Target {
  if (typeof value === 'string') return { name: value };
  if (value instanceof RawName) return { name: value.text };
  const node = nodeOf(mainOf(value));
  if (node && node.space !== space) {
    throw new SparkleError({
      message: `${what} was given a node of another template`,
      hint: 'pass values between stacks as parameters and outputs',
    });
  }
  const path = node ? space.tree.spell(node.steps) : [];
  if (path.length === 2) return { name: path[1] as string, section: path[0] };
  const deeper = space.tree.dialect.targetAt?.(path);
  if (deeper) return deeper;
  throw new SparkleError({
    message: `${what} takes a name, or the node of a resource or parameter, not ${describe(value)}`,
    hint: value instanceof Promise ? 'put `await` before the call that gave it' : undefined,
  });
}
