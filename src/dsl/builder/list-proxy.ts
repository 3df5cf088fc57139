import { SparkleError } from '../../support/errors.js';
import type { AnyFunction } from '../call-site.js';
import type { Origin } from '../origin.js';
import { Branch, type Entry, plain } from '../tree/branch.js';
import { VIEW, type View, viewOf } from '../tree/draft.js';
import type { Value } from '../values/value.js';
import type { NodeHandler } from './node.js';
import { pathText } from './workspace.js';

const MUTATORS = new Set(['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin']);

const TARGET: unknown[] = Object.defineProperty([], Symbol.for('nodejs.util.inspect.custom'), {
  configurable: true,
  value(this: unknown): unknown {
    return viewOf(this)?.snapshot();
  },
});

/**
 * A stored list as users see it: a real array to `Array.isArray`, whose objects are nodes and whose
 * changes reach the template. A copy would drop `list.push(item)` silently.
 */
export function listProxy(node: NodeHandler, list: Branch): unknown[] {
  return new Proxy(TARGET, new ListHandler(node, list));
}

class ListHandler implements ProxyHandler<unknown[]>, View {
  /** The write that made the list. It identifies the list after a change of type has rebuilt its resource. */
  private made: Origin | undefined;

  constructor(
    readonly node: NodeHandler,
    private held: Branch,
  ) {
    this.made = this.stored()?.origin;
  }

  /** Once the list is replaced in the template, this keeps showing what it held. */
  private get list(): Branch {
    const entry = this.stored();
    if (!(entry?.content instanceof Branch) || entry.content === this.held) return this.held;
    while (this.held.successor) {
      this.made = this.held.successor.origin;
      this.held = this.held.successor.list;
    }
    if (entry.origin === this.made) this.held = entry.content;
    return this.held;
  }

  private stored(): Entry | undefined {
    return this.node.space.tree.find(this.node.steps);
  }

  private get isStored(): boolean {
    return this.stored()?.content === this.list;
  }

  snapshot(): Value {
    return plain(this.list);
  }

  get(target: unknown[], key: string | symbol): unknown {
    if (key === VIEW) return this;
    if (key === 'length') return this.list.entries.size;
    if (typeof key === 'symbol') return Reflect.get(target, key);
    if (MUTATORS.has(key)) return this.mutator(key);
    return this.list.entries.has(key) ? this.item(key) : Reflect.get(target, key);
  }

  set(_: unknown[], key: string | symbol, value: unknown): boolean {
    this.refuseIfReplaced();
    if (key !== 'length') return this.node.assign(this.set, key, value);
    this.change(this.set, (items) => items.splice(Number(value)));
    return true;
  }

  deleteProperty(_: unknown[], key: string | symbol): boolean {
    return this.node.assign(this.deleteProperty, key, undefined);
  }

  has(target: unknown[], key: string | symbol): boolean {
    return (typeof key === 'string' && this.list.entries.has(key)) || key in target;
  }

  ownKeys(): string[] {
    return [...this.list.entries.keys(), 'length'];
  }

  getOwnPropertyDescriptor(_: unknown[], key: string | symbol): PropertyDescriptor | undefined {
    if (key === 'length') return { value: this.list.entries.size, writable: true };
    if (typeof key === 'symbol' || !this.list.entries.has(key)) return undefined;
    return { value: this.item(key), writable: true, enumerable: true, configurable: true };
  }

  private item(key: string): unknown {
    return this.isStored ? this.node.child(key) : plain(this.list.entries.get(key)?.content ?? null);
  }

  private refuseIfReplaced(): void {
    if (this.isStored) return;
    throw new SparkleError({
      message: `${pathText(this.node.steps)} was replaced after this list was read, so the list cannot be changed`,
      hint: 'read it again, or change a copy made with t.read(…)',
    });
  }

  private mutator(name: string): (...args: unknown[]) => unknown {
    const { space, steps, raw } = this.node;
    const method = (...args: unknown[]): unknown => {
      this.refuseIfReplaced();
      if (name !== 'push') return this.change(method, (items) => Reflect.get(items, name).apply(items, args));
      space.act(method, (origin) =>
        space.tree.append(steps, space.draft(args, steps) as Value[], space.author(origin, raw)),
      );
      return this.list.entries.size;
    };
    return method;
  }

  /** Edits an array of the items and stores it. What the edit took out is given back as plain copies. */
  private change(callee: AnyFunction, edit: (items: unknown[]) => unknown): unknown {
    const { space, steps, raw } = this.node;
    return space.act(callee, (origin) => {
      const { list } = this;
      const items = [...list.entries.keys()].map((key) => this.node.child(key));
      const result = space.draft(edit(items), steps);
      space.tree.set(steps, space.draft(items, steps), space.author(origin, raw));
      const stored = space.tree.contentAt(steps);
      if (stored instanceof Branch) list.successor = { list: stored, origin };
      return result;
    });
  }
}
