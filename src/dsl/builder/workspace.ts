import { SparkleError } from '../../support/errors.js';
import type { AnyFunction } from '../call-site.js';
import type { Identifier } from '../dialect/dialect.js';
import type { Origin } from '../origin.js';
import type { Step } from '../tree/branch.js';
import { draft } from '../tree/draft.js';
import type { Author, Tree } from '../tree/tree.js';
import type { Value, ValueMap } from '../values/value.js';
import { Pending } from './pending.js';
import { at, here, runLayer } from './scope.js';

/** A call of `t.keepName` or `t.adopt`. */
export interface ResourceRequest<T> {
  /** The resource, as typed. */
  readonly name: string;
  readonly value: T;
  readonly origin: Origin;
  /** Whether the resource was declared at the time of the call. */
  readonly wasDeclared: boolean;
}

/** A call of `t.grant` or `t.trigger`. An end is text, a reference to a resource, or an object that the provider reads. */
export interface Connection {
  readonly helper: 'grant' | 'trigger';
  /** The grantee, or the source. */
  readonly from: Value;
  readonly to: Value;
  readonly access: string[];
  readonly name: string | undefined;
  readonly options: ValueMap;
  readonly origin: Origin;
  /** The ends that were declared at the time of the call. */
  readonly declared: readonly string[];
}

/** What the nodes and helpers of one template share. */
export class Workspace {
  readonly pending = new Pending();
  readonly keptNames: ResourceRequest<string>[] = [];
  readonly adoptions: ResourceRequest<Identifier>[] = [];
  readonly connections: Connection[] = [];
  /** Sees each call of a section first, as in `t.grant(…)`, and says whether it was a helper's. */
  takeCall?: (key: string, args: unknown[], origin: Origin) => boolean;
  /** The builder, `t`. */
  root: unknown;
  /** Where the builder was last used. */
  lastUse: Origin | undefined;
  private closed = false;

  constructor(readonly tree: Tree) {}

  /** Runs one builder operation for the user's line that called `callee`. */
  act<T>(callee: AnyFunction, work: (origin: Origin) => T): T {
    const origin = here(callee);
    this.lastUse = origin;
    return at(origin, () => {
      if (!this.closed) return work(origin);
      throw new SparkleError({
        message: 'the builder was used after its template was finished',
        hint: 'await all asynchronous work before the body returns',
      });
    });
  }

  author(origin: Origin, raw = false): Author {
    return { origin, exact: raw || origin.layer.exact };
  }

  draft(value: unknown, steps: readonly Step[]): Value | undefined {
    return draft(value, () => pathText(steps));
  }

  /** Runs a block, and gives `result`: at once, or as a promise if the block is async. */
  runBlock(block: unknown, result: unknown, origin: Origin): unknown {
    const outcome = typeof block === 'function' ? runLayer(origin.layer, () => block(result)) : undefined;
    if (!(outcome instanceof Promise)) return result;
    return this.pending.watch(
      outcome.then(() => result),
      origin,
    );
  }

  close(): void {
    this.closed = true;
    this.tree.fixTypes();
  }
}

/** A path as the user typed it. */
export function pathText(steps: readonly Step[]): string {
  return steps.map((step) => step.key).join('.');
}
