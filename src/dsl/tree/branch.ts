import { put, type Scalar } from '../../support/values.js';
import type { Member, Shape } from '../dialect/shape.js';
import type { Origin } from '../origin.js';
import type { Expression } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';
import { markExact } from './draft.js';

export type Content = Scalar | Expression | Branch;
export type Warning = NonNullable<Member['warning']>;

export interface Entry {
  readonly content: Content;
  /** The write that put this content here. */
  readonly origin: Origin;
  /** Whether the key was written as typed. */
  readonly exact: boolean;
  readonly warnings: readonly Warning[] | undefined;
}

/** One key of a path, as typed. */
export interface Step {
  readonly key: string;
  readonly exact: boolean;
}

/** An object or a list in a template. Its entries are held by final key; a list's, by index. */
export class Branch {
  readonly entries = new Map<string, Entry>();
  /** Set on a resource. */
  readonly typed: Shape['typed'];
  /** The type that a resource's keys are spelled for. */
  type: string | undefined;
  /** The writes to a resource, to be made again when its type arrives or changes. */
  history: (() => void)[] | undefined;
  /** The list that replaced this one when a method such as `splice` changed it. */
  successor: { readonly list: Branch; readonly origin: Origin } | undefined;
  /** Set on a list of dependencies: the names that its first `count` items stand for. Replacing an item clears it. */
  names: { readonly known: Set<unknown>; count: number } | undefined;

  constructor(
    public shape: Shape,
    readonly isList: boolean,
    readonly parent?: Branch,
    public key?: string,
  ) {
    this.typed = isList ? undefined : shape.typed;
  }

  /** A key's final spelling and shape. An existing key that is spelled exactly as typed is preferred. */
  member({ key, exact }: Step): Member {
    if (this.isList) return { key, shape: this.shape.item(Number(key)) };
    const member = this.shape.member(key);
    if (exact) return { key, shape: member.shape };
    return member.key !== key && this.entries.has(key) ? { key, shape: member.shape } : member;
  }

  get(step: Step): Entry | undefined {
    const entry = this.entries.get(step.key);
    return entry || step.exact || this.isList ? entry : this.entries.get(this.shape.member(step.key).key);
  }

  /** Gives entries new keys, by their present ones, and keeps their order. */
  rename(keys: ReadonlyMap<string, string>): void {
    const entries = [...this.entries];
    this.entries.clear();
    for (const [old, entry] of entries) {
      const key = keys.get(old) ?? old;
      if (entry.content instanceof Branch) entry.content.key = key;
      this.entries.set(key, entry);
    }
  }

  path(): string[] {
    return this.parent && this.key !== undefined ? [...this.parent.path(), this.key] : [];
  }
}

/** A plain copy. Keys that were written as typed stay so if it is written elsewhere. */
export function plain(content: Content, onWarning?: (warning: Warning, origin: Origin) => void): Value {
  return content instanceof Branch ? plainBranch(content, onWarning) : content;
}

function plainBranch(content: Branch, onWarning?: (warning: Warning, origin: Origin) => void): Value {
  const result: Value[] | ValueMap = content.isList ? [] : {};
  let exact = false;
  content.entries.forEach((entry, key) => {
    if (onWarning && entry.warnings) for (const warning of entry.warnings) onWarning(warning, entry.origin);
    const value = plain(entry.content, onWarning);
    if (Array.isArray(result)) result.push(value);
    else put(result, key, value);
    exact ||= entry.exact;
  });
  return exact ? markExact(result) : result;
}
