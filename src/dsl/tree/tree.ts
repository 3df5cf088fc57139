import { SparkleError } from '../../support/errors.js';
import { isMap, type Path } from '../../support/values.js';
import type { Dialect } from '../dialect/dialect.js';
import type { Shape } from '../dialect/shape.js';
import type { Origin } from '../origin.js';
import { Expression } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';
import { Branch, type Content, type Entry, plain, type Step, type Warning } from './branch.js';
import { isExact } from './draft.js';
import type { Journal } from './journal.js';
import { spellExpression, typeIn } from './spell.js';

/** Who writes, and whether the keys within the value stay as typed. */
export interface Author {
  readonly origin: Origin;
  readonly exact: boolean;
}

/** A path whose keys are spelled by the shapes that they meet. */
export function stepsTo(path: Path): Step[] {
  return path.map((key) => ({ key, exact: false }));
}

/** The content of one template while it is being composed. It takes values that `draft` has checked. */
export class Tree {
  readonly root: Branch;

  constructor(
    readonly dialect: Dialect,
    readonly journal?: Journal,
  ) {
    this.root = new Branch(dialect.root, false);
  }

  find(steps: readonly Step[], from: Branch = this.root): Entry | undefined {
    let entry: Entry | undefined;
    let content: Content | undefined = from;
    for (let index = 0; index < steps.length; index++) {
      entry = content instanceof Branch ? content.get(steps[index] as Step) : undefined;
      content = entry?.content;
    }
    return entry;
  }

  contentAt(steps: readonly Step[]): Content | undefined {
    return steps.length === 0 ? this.root : this.find(steps)?.content;
  }

  read(steps: readonly Step[]): Value | undefined {
    const content = this.contentAt(steps);
    return content === undefined ? undefined : plain(content);
  }

  /** The final keys of a path, whether or not it is set. */
  spell(steps: readonly Step[]): string[] {
    let branch = this.root;
    return steps.map((step) => {
      const { key, shape } = branch.member(step);
      const content = branch.entries.get(key)?.content;
      branch = content instanceof Branch ? content : new Branch(shape, false);
      return key;
    });
  }

  set(steps: readonly Step[], value: Value | undefined, author: Author): void {
    const last = steps.at(-1);
    if (!last) throw new SparkleError('the template itself cannot be replaced');
    if (value === undefined && !this.find(steps)) return;
    this.reach(this.root, steps.slice(0, -1), author, (branch) => {
      if (value === undefined) this.remove(branch, last, author);
      else this.store(branch, last, value, author);
    });
  }

  merge(steps: readonly Step[], map: ValueMap, author: Author): void {
    if (steps.length === 0 || this.canMerge(this.contentAt(steps), map))
      this.reach(this.root, steps, author, (to) => this.fill(to, map, author));
    else this.set(steps, map, author);
  }

  append(steps: readonly Step[], items: readonly Value[], author: Author): void {
    const content = this.contentAt(steps);
    if (content === undefined) {
      this.set(steps, [...items], author);
    } else if (content instanceof Branch && content.isList) {
      this.reach(this.root, steps, author, (list) => {
        for (const item of items) this.store(list, { key: String(list.entries.size), exact: false }, item, author);
      });
    } else {
      throw new SparkleError({ message: `${this.spell(steps).join('.')} is not a list`, hint: 'assign a list to it' });
    }
  }

  /** Frees the writes that were kept in case a resource's type changed. Call it after every layer has run. */
  fixTypes(): void {
    const resources = this.contentAt(stepsTo([this.dialect.keys.resources]));
    if (!(resources instanceof Branch)) return;
    resources.entries.forEach(({ content }) => {
      if (content instanceof Branch) content.history = undefined;
    });
  }

  /** Acts on the branch at a path, making the objects on the way. */
  private reach(from: Branch, steps: readonly Step[], author: Author, act: (branch: Branch) => void): void {
    this.watchType(from, () => {
      const step = steps[0];
      if (!step) return act(from);
      const content = from.get(step)?.content;
      if (content !== undefined && !(content instanceof Branch)) {
        throw new SparkleError({
          message: `${[...from.path(), from.member(step).key].join('.')} holds a value, so nothing can be written below it`,
          hint: 'assign an object to it first',
        });
      }
      this.reach(content ?? this.open(from, step, false, author), steps.slice(1), author, act);
    });
  }

  /** Writes to a branch. If that sets or changes a resource's type, its earlier writes are replayed to respell the keys. */
  private watchType(branch: Branch, write: () => void): void {
    const { typed } = branch;
    write();
    if (!typed) return;
    // This saves memory: V8 reserves many slots on the first push, and most resources are written once.
    if (branch.history) branch.history.push(write);
    else branch.history = [write];
    const type = branch.entries.get(typed.key)?.content;
    if (type !== branch.type && typeof type === 'string') {
      branch.type = type;
      this.respell(branch, typed.shape(type));
    }
    const { variant } = branch.shape;
    const shape = variant?.shape(plain(this.find(stepsTo(variant.path), branch)?.content ?? null));
    if (shape && shape !== branch.shape) this.respell(branch, shape);
  }

  private respell(resource: Branch, shape: Shape): void {
    resource.shape = shape;
    resource.entries.clear();
    this.journal?.retract(resource, resource.path());
    for (const again of resource.history ?? []) again();
  }

  private fill(branch: Branch, map: ValueMap, author: Author): void {
    const exact = author.exact || isExact(map);
    // Until V8 optimises it, for…of makes an object at each turn.
    const keys = Object.keys(map);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      const value = map[key] as Value;
      const step = { key, exact };
      const by = below(author, key);
      const content = isMap(value) ? branch.get(step)?.content : undefined;
      if (this.canMerge(content, value as ValueMap)) this.fillWatching(content, value as ValueMap, by);
      else this.store(branch, step, value, by);
    }
  }

  private fillWatching(branch: Branch, map: ValueMap, author: Author): void {
    this.watchType(branch, () => this.fill(branch, map, author));
  }

  private canMerge(content: Content | undefined, map: ValueMap): content is Branch {
    return content instanceof Branch && !content.isList && !this.dialect.isNative?.(map);
  }

  private store(branch: Branch, step: Step, value: Value, author: Author): void {
    const before = this.journal && branch.get(step);
    if (Array.isArray(value)) {
      const list = this.open(branch, step, true, author);
      for (let index = 0; index < value.length; index++) {
        const key = String(index);
        this.store(list, { key, exact: author.exact || step.exact }, value[index] as Value, below(author, key));
      }
    } else if (isMap(value) && !this.dialect.isNative?.(value)) {
      const child = this.open(branch, step, false, author);
      child.type = typeIn(value, child.shape);
      if (child.type !== undefined) child.shape = child.typed?.shape(child.type) ?? child.shape;
      if (child.typed) this.fillWatching(child, value, author);
      else this.fill(child, value, author);
    } else {
      this.storeLeaf(branch, step, value, author);
    }
    this.journal?.note(branch, branch.member(step).key, before, author.origin);
  }

  private storeLeaf(branch: Branch, step: Step, value: Exclude<Value, Value[]>, { origin, exact }: Author): void {
    const { key, shape, warning } = this.slot(branch, step);
    const warnings: Warning[] = warning ? [warning] : [];
    const content =
      value instanceof Expression || isMap(value)
        ? spellExpression(value, shape, exact, { dialect: this.dialect, origin, warnings })
        : value;
    branch.entries.set(key, { content, origin, exact: step.exact, warnings: warnings.length ? warnings : undefined });
  }

  private open(branch: Branch, step: Step, isList: boolean, { origin }: Author): Branch {
    const { key, shape, warning } = this.slot(branch, step);
    const content = new Branch(shape, isList, branch, key);
    if (content.typed) this.journal?.mark(content);
    branch.entries.set(key, { content, origin, exact: step.exact, warnings: warning && [warning] });
    return content;
  }

  private slot(branch: Branch, step: Step): ReturnType<Branch['member']> {
    if (branch.isList && !branch.entries.has(step.key) && step.key !== String(branch.entries.size)) {
      throw new SparkleError({
        message: `${branch.path().join('.')} is a list of ${branch.entries.size}, with no place for '${step.key}'`,
        hint: 'add to a list with t.append(list, item)',
      });
    }
    if (branch.names && branch.entries.has(step.key)) branch.names = undefined;
    return branch.member(step);
  }

  private remove(branch: Branch, step: Step, author: Author): void {
    if (branch.isList) {
      throw new SparkleError({ message: 'removing an item would leave a hole in a list', hint: 'use list.splice(…)' });
    }
    const { key } = branch.member(step);
    const before = branch.entries.get(key);
    branch.entries.delete(key);
    this.journal?.note(branch, key, before, author.origin);
  }
}

function below(author: Author, key: string): Author {
  return author.origin.below ? { origin: author.origin.below(key), exact: author.exact } : author;
}
