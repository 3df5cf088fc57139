import { SparkleError } from '../../support/errors.js';
import { nearest } from '../../support/names.js';
import type { Step } from '../tree/branch.js';
import type { Tree } from '../tree/tree.js';
import { Expression } from '../values/expression.js';

export interface Call {
  /** The node that is called. */
  readonly steps: readonly Step[];
  /** Without the blocks. */
  readonly args: readonly unknown[];
  /** The path of the first argument, if that is a node or a dynamic's result. */
  readonly first: readonly Step[] | undefined;
}

/** Any key can be called to merge into it, so `t.dependOn(a, b)` would silently copy two resources into a new section. */
export function refuseMisspeltHelper(tree: Tree, helpers: readonly string[], { steps, args, first }: Call): void {
  const { root, keys } = tree.dialect;
  const isResource = (path: readonly Step[] = []): boolean =>
    path.length === 2 && tree.spell(path)[0] === keys.resources;
  const key = steps.at(-1)?.key ?? '';
  if (steps.length === 3 && isResource(first) && isResource(steps.slice(0, 2))) {
    const helper = nearest(key, helpers);
    if (helper === undefined) return;
    const hint = `helpers are on \`t\` alone: write t.${helper}(resource, …)`;
    throw new SparkleError({ message: `a resource has no method '${key}'`, hint });
  }
  // Only the sections that the provider knows are matched in any letter case.
  if (steps.length !== 1 || root.member(key.toUpperCase()).key === root.member(key).key) return;
  const helper = nearest(key, helpers);
  // A macro may read a section of any name, so whatever else can be merged into one is no mistake.
  const takesResource = isResource(first) && (helper !== undefined || args.length > 1);
  if (!takesResource && args.every(canMerge)) return;
  throw new SparkleError({
    message: `t has no helper named '${key}'`,
    hint: helper ? `did you mean t.${helper}?` : `its helpers are ${helpers.join(', ')}`,
  });
}

function canMerge(arg: unknown): boolean {
  return (typeof arg === 'object' || typeof arg === 'function') && !Array.isArray(arg) && !(arg instanceof Expression);
}
