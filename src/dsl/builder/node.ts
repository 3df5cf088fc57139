import { SparkleError } from '../../support/errors.js';
import { isMap, own } from '../../support/values.js';
import type { AnyFunction } from '../call-site.js';
import { show } from '../definitions/options.js';
import { Branch, plain, type Step } from '../tree/branch.js';
import { VIEW, type View, viewOf } from '../tree/draft.js';
import { Expression } from '../values/expression.js';
import type { Value } from '../values/value.js';
import { listProxy } from './list-proxy.js';
import { expose } from './members.js';
import { refuseMisspeltHelper } from './misspelt-helper.js';
import { currentLayer } from './scope.js';
import { pathText, type Workspace } from './workspace.js';

const inspectable = {
  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    const node = nodeOf(this);
    return node?.space.tree.read(node.steps);
  },
};
const CALLABLE: object = Object.assign(() => {}, inspectable);

/** The handler behind a node: a path into the tree, which need not be set. */
export class NodeHandler implements ProxyHandler<object>, View {
  constructor(
    readonly space: Workspace,
    readonly steps: readonly Step[],
    /** Whether the keys below it stay as typed. */
    readonly raw: boolean = false,
    private readonly helpers?: Readonly<Record<string, unknown>>,
  ) {}

  /** The node that users hold. */
  proxy(): unknown {
    // A callable `then` would make `await` take the node above for a promise.
    return new Proxy(this.steps.at(-1)?.key === 'then' ? inspectable : CALLABLE, this);
  }

  snapshot(): Value {
    const content = this.space.tree.contentAt(this.steps);
    if (content !== undefined) return plain(content);
    throw new SparkleError({
      message: `${pathText(this.steps)} is not set, so it cannot be used as a value`,
      hint: 'check its spelling, set it first, or test it with t.has(…)',
    });
  }

  get(_: object, key: string | symbol): unknown {
    if (key === VIEW) return this;
    if (key === Symbol.toPrimitive || key === Symbol.iterator) return () => this.refuseAsValue();
    if (typeof key === 'symbol') return undefined;
    return (this.helpers && own(this.helpers, key)) ?? this.child(key);
  }

  child(key: string): unknown {
    return new NodeHandler(this.space, this.below(key), this.raw).present();
  }

  /** What users get for this path: the scalar, list or expression that is stored there, else a node. */
  present(): unknown {
    const content = this.space.tree.contentAt(this.steps);
    if (content instanceof Expression) return expose(content, this.space.tree.dialect);
    if (content !== undefined && !(content instanceof Branch)) return content;
    return content?.isList ? listProxy(this, content) : this.proxy();
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    return this.assign(this.set, key, value);
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return this.assign(this.deleteProperty, key, undefined);
  }

  defineProperty(_: object, key: string | symbol, { value }: PropertyDescriptor): boolean {
    return this.assign(this.defineProperty, key, value);
  }

  apply(_: object, __: unknown, args: unknown[]): unknown {
    const { space, steps } = this;
    const key = steps.at(-1)?.key;
    const above = steps.slice(0, -1);
    if (key === 'toJSON' && typeof args[0] === 'string') return new NodeHandler(space, above).snapshot();
    return space.act(this.apply, (origin) => {
      if (key && above.length === 0 && !this.raw && space.takeCall?.(key, args, origin)) return undefined;
      if (key === 'push' && space.tree.contentAt(above) === undefined) {
        throw new SparkleError({
          message: `${pathText(above)} is not set, so there is no list to push to`,
          hint: "write t.append(list, item); or, if 'push' is a key, assign to it",
        });
      }
      const merged = args.filter((arg) => arg !== undefined && !isBlock(arg));
      if (!this.raw) {
        const helpers = Object.keys(nodeOf(space.root)?.helpers ?? {});
        refuseMisspeltHelper(space.tree, helpers, { steps, args: merged, first: nodeOf(mainOf(merged[0]))?.steps });
      }
      let result = steps.length === 0 && !this.raw ? space.root : this.proxy();
      for (const arg of args) {
        if (isBlock(arg)) result = space.runBlock(arg, result, origin);
        else if (arg !== undefined) space.tree.merge(steps, this.mergeable(arg), space.author(origin, this.raw));
      }
      return result;
    });
  }

  has(_: object, key: string | symbol): boolean {
    return typeof key === 'string' && this.space.tree.find(this.below(key)) !== undefined;
  }

  ownKeys(): string[] {
    const content = this.space.tree.contentAt(this.steps);
    return content instanceof Branch ? [...content.entries.keys()] : [];
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    if (!this.has(target, key)) return undefined;
    return { value: this.child(String(key)), enumerable: true, configurable: true, writable: true };
  }

  /** Sets or removes a key for the user's line that called `callee`. */
  assign(callee: AnyFunction, key: string | symbol, value: unknown): true {
    const { space } = this;
    space.act(callee, (origin) => {
      if (typeof key === 'symbol') throw new SparkleError(`a key must be text, not ${String(key)}`);
      if (this.helpers && (Object.hasOwn(this.helpers, key) || key === '__proto__')) {
        throw new SparkleError({
          message: `t.${key} is reserved, and cannot be set`,
          hint: `for a section of that name, write t.raw(t)['${key}'] = …`,
        });
      }
      const steps = this.below(key);
      space.tree.set(steps, space.draft(value, steps), space.author(origin, this.raw));
    });
    return true;
  }

  private below(key: string): Step[] {
    return [...this.steps, { key, exact: this.raw || currentLayer().exact }];
  }

  private mergeable(arg: unknown): Record<string, Value> {
    const value = this.space.draft(arg, this.steps);
    if (isMap(value)) return value;
    const path = pathText(this.steps) || 't';
    throw new SparkleError({
      message: `${path}(…) takes an object to merge or a block to run, not ${value instanceof Expression ? 'an expression' : show(value)}`,
      hint: `to set a value, write ${path} = …; helpers such as ref and dynamic are on \`t\` alone`,
    });
  }

  private refuseAsValue(): never {
    this.snapshot();
    throw new SparkleError({
      message: `${pathText(this.steps) || 't'} is a node, not text, a number or a list`,
      hint: 'for a resource or parameter use t.str`…${t.ref(node)}`; for its name, t.nameOf(node)',
    });
  }
}

/** The `main` of a dynamic's result, if that is a node. Any other value is itself. */
export function mainOf(value: unknown): unknown {
  return isMap(value) && nodeOf(value.main) ? value.main : value;
}

export function isBlock(arg: unknown): boolean {
  return typeof arg === 'function' && !viewOf(arg);
}

/** The handler behind a node or a live list. */
export function nodeOf(value: unknown): NodeHandler | undefined {
  const view = viewOf(value) as (View & { node?: NodeHandler }) | undefined;
  return view instanceof NodeHandler ? view : view?.node;
}
