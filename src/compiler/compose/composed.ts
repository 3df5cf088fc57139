import type { Layer, Origin } from '../../dsl/origin.js';
import type { Tree } from '../../dsl/tree/tree.js';
import type { Path } from '../../support/values.js';
import type { ExistingResources } from './existing-resources.js';

/** A template whose layers have all run. Nesting still writes to its tree. */
export interface Composed extends ExistingResources {
  readonly template: string;
  /** The logical names of the stack resources that lead to it. */
  readonly path: Path;
  /** The same path by the names that code uses, which differ where a stack keeps an old name. */
  readonly pathInCode: Path;
  readonly parent: Composed | undefined;
  readonly children: Map<string, Composed>;
  readonly tree: Tree;
  /** The `t.nest` call that made it, or the root's definition. */
  readonly origin: Origin;
  /** The layers that ran, in order. Kept only for a trace. */
  readonly layers: readonly Layer[];
}

/** A stack and all below it, parents first. */
export function family<T extends { readonly children: ReadonlyMap<string, T> }>(stack: T): T[] {
  return [stack, ...[...stack.children.values()].flatMap(family)];
}
