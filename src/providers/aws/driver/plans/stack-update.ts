import { asMap, isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import { isSame } from '../../model/equality.js';
import { readParameter } from '../../model/parameters.js';
import { conditionsIn, namesIn } from '../../model/references.js';
import { asStored, childOf, hasMacros, mapsIn, transformsOf, withoutChild } from '../../model/templates.js';
import type { LiveState } from '../stacks/live-state.js';
import { liveValue } from './live-values.js';

/**
 * What can have a new value although every template and parameter stays the same. `Fn::ImportValue` cannot, because
 * CloudFormation refuses to change an export that is in use.
 */
const VOLATILE = /\{\{resolve:|"Fn::(GetStackOutput|Transform)"/;

/** What is known about an update, apart from its templates. */
export interface UpdateFacts {
  /** True if the stack's tags or topics change, or its last update stopped half way. */
  readonly mayTouchAnything: boolean;
  /** The root's parameters that may get a new value. */
  readonly changedParameters: ReadonlySet<string>;
  /** By stack path. */
  readonly live: ReadonlyMap<string, LiveState>;
  /** What a change set says about a resource, if that is reliable and the resource is not replaced. */
  reported(stack: StackUpdate, id: string): 'unchanged' | 'in-place' | undefined;
  /** Whether the update puts back a change that was made to a resource from outside. */
  hasDrifted?(stack: StackUpdate, id: string): boolean;
}

/**
 * One stack's live template beside its new one. It proves which values stay the same, following them through the
 * parameters and outputs of nested stacks, which a change set cannot do. What it cannot prove counts as changed.
 */
export class StackUpdate {
  readonly live: LiveState | undefined;
  private readonly proofs = new Map<string, boolean>();
  private readonly children = new Map<string, StackUpdate>();

  constructor(
    readonly before: JsonMap,
    readonly after: JsonMap,
    private readonly facts: UpdateFacts,
    readonly path: string = '',
    readonly parent?: { readonly stack: StackUpdate; readonly id: string },
  ) {
    this.live = facts.live.get(path);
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
    const [before = {}, after = {}] = this.pair('Resources', id).map(childOf);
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

  /** Whether a resource, with all that is nested in it, is given exactly what it has now. */
  isUnchangedResource(id: string): boolean {
    return this.memo(`Resources/${id}`, () => {
      const [before, after] = this.pair('Resources', id);
      if (!isMap(after) || !this.isComparable || !isSame(before, after)) return false;
      if (this.facts.hasDrifted?.(this, id)) return false;
      if (!this.isUnchangedValue(withoutChild(after), withoutChild(after))) return false;
      if (!childOf(after)) return !/::(Stack|Application|MODULE)$/.test(String(after.Type));
      const child = this.child(id);
      const names = (section: string): string[] => Object.keys(asMap(child.after[section]));
      return (
        names('Resources').every((name) => child.isUnchangedResource(name)) &&
        names('Outputs').every((name) => child.isUnchangedOutput(name))
      );
    });
  }

  /** Whether a value is the same as when this stack last evaluated it. */
  isUnchangedValue(before: Json | undefined, after: Json | undefined): boolean {
    // A child that was updated directly may have other outputs than those that this stack last read.
    const readsStaleOutput = (reference: string): boolean => {
      const [name = '', attribute] = reference.split('.');
      const isUpdated = ([path, state]: [string, LiveState]): boolean =>
        state.updatedDirectly && isWithin(path, pathOf(this.path, name));
      return attribute === 'Outputs' && [...this.facts.live].some(isUpdated);
    };
    return this.keepsLiveValue(before, after) && !namesIn(after).some(readsStaleOutput);
  }

  /** Whether a value is certain to differ: it was edited, or is made directly from a parameter that has a new value. */
  differs(before: Json | undefined, after: Json | undefined): boolean {
    if (!isSame(before, after)) return true;
    if (/"Fn::(If|FindInMap|Select)"/.test(JSON.stringify(after ?? null))) return false;
    return namesIn(after).some((name) => {
      const [, declaration] = this.pair('Parameters', name);
      if (!declaration) return false;
      const { secret, indirect } = readParameter(asMap(declaration));
      if (!this.parent) return this.facts.changedParameters.has(name) && !secret && !indirect;
      const { stack } = this.parent;
      const passed = this.passed(name);
      if (stack.differs(...passed)) return true;
      return !indirect && stack.keepsLiveValue(...passed) && this.hasPassedValue(name) === false;
    });
  }

  /** Whether a transform makes the same resources as before. SAM may rewrite one resource because of another. */
  expandsAlike(): boolean {
    return this.memo('Transform', () => {
      if (hasMacros(this.before) || hasMacros(this.after)) return false;
      if (transformsOf(this.after).length + transformsOf(this.before).length === 0) return true;
      const parameters = Object.keys(asMap(this.after.Parameters));
      return isSame(this.before, this.after) && parameters.every((name) => this.isUnchangedParameter(name));
    });
  }

  /** Whether an expression evaluates after the update to what it would evaluate to today. */
  private keepsLiveValue(before: Json | undefined, after: Json | undefined): boolean {
    if (!isSame(before, after) || VOLATILE.test(JSON.stringify(after ?? null))) return false;
    const readsMappings = [...mapsIn(after)].some((map) => 'Fn::FindInMap' in map);
    if (readsMappings && !isSame(this.before.Mappings, this.after.Mappings)) return false;
    return (
      conditionsIn(after).every((name) => this.isUnchangedCondition(name)) &&
      namesIn(after).every((name) => this.isUnchangedReference(name))
    );
  }

  private isUnchangedReference(reference: string): boolean {
    const [name = '', attribute, output = ''] = reference.split('.');
    if (name === 'AWS::NotificationARNs') return !this.facts.mayTouchAnything;
    if (name === '' || name.startsWith('AWS::')) return name !== '';
    if (this.pair('Parameters', name)[1]) return this.isUnchangedParameter(name);
    if (attribute === 'Outputs' && childOf(this.pair('Resources', name)[1])) {
      return this.child(name).isUnchangedOutput(output);
    }
    const reported = this.facts.reported(this, name);
    return reported === 'unchanged' || (reported === 'in-place' && !attribute) || this.isUnchangedResource(name);
  }

  private isUnchangedParameter(name: string): boolean {
    return this.memo(`Parameters/${name}`, () => {
      const [old, next] = this.pair('Parameters', name);
      if (asMap(old).Type !== asMap(next).Type) return false;
      if (!this.parent) return !this.facts.changedParameters.has(name);
      if (!isSame(old, next) || readParameter(asMap(next)).indirect) return false;
      const { stack } = this.parent;
      const passed = this.passed(name);
      const matches = this.hasPassedValue(name);
      if (matches !== undefined) return matches && stack.keepsLiveValue(...passed);
      return !this.live?.updatedDirectly && stack.isUnchangedValue(...passed);
    });
  }

  /** Whether a live parameter is what the parent would pass today. Undefined if either cannot be read. */
  private hasPassedValue(name: string): boolean | undefined {
    const source = this.passed(name)[1] ?? asMap(this.pair('Parameters', name)[1]).Default;
    const expected = this.parent && liveValue(this.parent.stack, source);
    const actual = this.live?.parameters.get(name);
    if (expected === undefined || actual === undefined) return undefined;
    return expected === actual || (asStored(expected) === asStored(actual) && !this.live?.updatedDirectly);
  }

  private isUnchangedOutput(name: string): boolean {
    return this.memo(`Outputs/${name}`, () => {
      const [before, after] = this.pair('Outputs', name);
      if (after === undefined || this.live?.failed || hasMacros(this.after)) return false;
      return this.isUnchangedValue(before, after);
    });
  }

  private isUnchangedCondition(name: string): boolean {
    return this.memo(`Conditions/${name}`, () => {
      const [before, after] = this.pair('Conditions', name);
      return after !== undefined && this.isUnchangedValue(before, after);
    });
  }

  private memo(key: string, prove: () => boolean): boolean {
    if (!this.proofs.has(key)) {
      // A circular reference finds this entry, and so is never proved.
      this.proofs.set(key, false);
      this.proofs.set(key, prove());
    }
    return this.proofs.get(key) === true;
  }
}
