import { asMap, isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import type { Difference } from '../../../contract/rehearsal.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import type { Catalog } from '../../model/catalog/spec.js';
import { compare } from '../../model/compare-properties.js';
import { isSame } from '../../model/equality.js';
import type { Resource } from '../../model/evaluator/environment.js';
import { Evaluator } from '../../model/evaluator/index.js';
import { childOf, hasMacros, transformsOf } from '../../model/templates.js';
import type { LiveState } from '../stacks/live-state.js';
import { differs, environmentAfter, environmentBefore } from './environments.js';
import type { ParameterTexts } from './parameters.js';

/** The types whose content is kept elsewhere, and may have changed there. */
const LINKED = /::(Stack|MODULE)$/;

/** What an update does to a resource, which decides whether references to it keep their values. */
export type Fate = 'unchanged' | 'in-place' | 'may-be-new';

/** What is known about an update, apart from its templates. */
export interface UpdateFacts {
  readonly catalog: Catalog;
  readonly region?: string;
  /** True if the stack's tags or topics change, or its last update stopped half way. */
  readonly mayTouchAnything: boolean;
  /** The root's parameters that may get a new value. */
  readonly changedParameters: ReadonlySet<string>;
  readonly parameterTexts?: ParameterTexts;
  /** By stack path. */
  readonly live: ReadonlyMap<string, LiveState>;
  /** What a change set says about a resource, if one covers it and is reliable. */
  reported?(stack: StackUpdate, id: string): Fate | undefined;
  /** Whether the update puts back a change that was made to a resource from outside. */
  hasDrifted?(stack: StackUpdate, id: string): boolean;
}

/**
 * One stack's live template beside its new one, each evaluated. Values are followed through the parameters and outputs
 * of nested stacks, which a change set cannot do. What is not proved to stay the same counts as changed.
 */
export class StackUpdate {
  readonly live: LiveState | undefined;
  readonly old: Evaluator;
  readonly next: Evaluator;
  /** Whether a macro may rewrite either template. */
  readonly hasMacros: boolean;
  private isSameExpansion: boolean | undefined;
  private readonly children = new Map<string, StackUpdate>();

  constructor(
    readonly before: JsonMap,
    readonly after: JsonMap,
    readonly facts: UpdateFacts,
    readonly path: string = '',
    readonly parent?: { readonly stack: StackUpdate; readonly id: string },
  ) {
    this.live = facts.live.get(path);
    this.old = new Evaluator(before, environmentBefore(this));
    this.next = new Evaluator(after, environmentAfter(this));
    this.hasMacros = hasMacros(before) || hasMacros(after);
  }

  /** An entry of a template's section, before and after. */
  pair(section: string, name: string): [Json | undefined, Json | undefined] {
    return [own(asMap(this.before[section]), name), own(asMap(this.after[section]), name)];
  }

  /** A property of a resource, before and after. */
  property(id: string, name: string): [Json | undefined, Json | undefined] {
    const [before, after] = this.pair('Resources', id).map((each) => own(asMap(asMap(each).Properties), name));
    return [before, after];
  }

  /** The expression that the parent passes for a parameter, before and after. */
  passed(parameter: string): [Json | undefined, Json | undefined] {
    const both = this.parent?.stack.property(this.parent.id, 'Parameters') ?? [];
    const [before, after] = both.map((each) => own(asMap(each), parameter));
    return [before, after];
  }

  child(id: string): StackUpdate {
    const [before = {}, after = {}] = [this.old, this.next].map(({ declared }) =>
      childOf(own(declared.declarations, id)),
    );
    const child =
      this.children.get(id) ?? new StackUpdate(before, after, this.facts, pathOf(this.path, id), { stack: this, id });
    this.children.set(id, child);
    return child;
  }

  /** The stack at a path below this one. */
  at(path: string): StackUpdate {
    return path
      .split('/')
      .filter(Boolean)
      .reduce<StackUpdate>((parent, id) => parent.child(id), this);
  }

  /** Whether the templates tell what the resources are given, now and after the update. */
  get isComparable(): boolean {
    return !this.facts.mayTouchAnything && !this.live?.failed && this.expandsAlike();
  }

  /** Whether this stack, or one in it, was updated directly since its parent last updated it. */
  get holdsDirectUpdate(): boolean {
    return [...this.facts.live].some(([path, state]) => state.updatedDirectly && isWithin(path, this.path));
  }

  /** How what a resource is given changes, if it does. */
  editOf(old: Resource, next: Resource): Difference | undefined {
    if (old.type !== next.type) return { action: 'replace', properties: ['Type'] };
    return compare(this.facts.catalog, next.type, old.body, next.body, differs);
  }

  /** What the change set reports, unless the templates prove that the resource's properties stay the same. */
  fateOf(id: string, next: Resource | undefined): Fate {
    const reported = this.facts.reported?.(this, id);
    const old = this.live?.resources.has(id) === false ? undefined : this.old.declared.get(id);
    const isSeen = reported ? this.isComparable : !this.facts.mayTouchAnything && !this.live?.failed && !this.hasMacros;
    if (!old || !next || !isSeen || this.facts.hasDrifted?.(this, id)) return reported ?? 'may-be-new';
    const edit = this.editOf(old, next);
    if (!edit && !LINKED.test(next.type)) return 'unchanged';
    return reported ?? (!edit || edit.action === 'modify' ? 'in-place' : 'may-be-new');
  }

  /** Whether a resource, with all that is nested in it, is written as before and given exactly what it has now. */
  isUnchangedResource(id: string): boolean {
    const [before, after] = this.pair('Resources', id);
    if (!isMap(after) || !this.isComparable || !isSame(before, after) || this.facts.hasDrifted?.(this, id))
      return false;
    const [old, next] = [this.old.declared.get(id), this.next.declared.get(id)];
    if (!isSame(old?.body, next?.body)) return false;
    if (!next) return !this.live?.resources.has(id);
    if (!next.child) return !LINKED.test(next.type);
    const child = this.child(id);
    return (
      Object.keys(asMap(child.after.Resources)).every((name) => child.isUnchangedResource(name)) && child.keepsOutputs()
    );
  }

  keepsOutputs(): boolean {
    return JSON.stringify(this.old.outputs()) === JSON.stringify(this.next.outputs());
  }

  /** Whether an expression gives after the update what another gave when this stack last evaluated it. */
  isUnchangedValue(before: Json | undefined, after: Json | undefined): boolean {
    return isSame(this.old.value(before), this.next.value(after));
  }

  /** Whether it is certain to give something else. */
  differs(before: Json | undefined, after: Json | undefined): boolean {
    return differs(this.old.value(before), this.next.value(after));
  }

  /** Whether a transform makes the same resources as before. SAM may rewrite one resource because of another. */
  expandsAlike(): boolean {
    if (this.hasMacros) return false;
    if (transformsOf(this.after).length + transformsOf(this.before).length === 0) return true;
    const parameters = Object.keys(asMap(this.after.Parameters)).map((Ref) => ({ Ref }));
    this.isSameExpansion ??= isSame(this.before, this.after) && this.isUnchangedValue(parameters, parameters);
    return this.isSameExpansion;
  }
}
