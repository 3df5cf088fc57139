import type { Origin } from '../../dsl/origin.js';
import type { Target } from '../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { Json, JsonMap, Path } from '../../support/values.js';
import type { AdoptedResource } from './adoption.js';
import type { ConstraintRules } from './parameters.js';

/** A finished template, with its place among its relatives. */
export interface Stack {
  /** The name of its template. */
  readonly template: string;
  /** The logical names of the stack resources that lead to it. The root's is empty. */
  readonly path: Path;
  /** The same path by the names that code uses. */
  readonly pathInCode: Path;
  /** The logical form: final keys, neutral expressions, and every section a map by name. */
  readonly body: ValueMap;
  /** By the logical name of the stack resource. */
  readonly children: ReadonlyMap<string, Stack>;
  /**
   * What `t.keepName` says: the names that resources are emitted under, by the names that code uses. `body`, `children`
   * and all paths have the emitted names already, and references have those of the code.
   */
  readonly keptNames: ReadonlyMap<string, string>;
  /** What `t.adopt` says, by emitted name. */
  readonly adoptions: ReadonlyMap<string, AdoptedResource>;
  /** A target that names a resource, under its emitted name. `resolve` does this too; this adds no link. */
  follow(target: Target, sections?: readonly string[]): Target;
  /** The last write at this path, or at the nearest one above it. */
  originOf(path: Path): Origin | undefined;
  /** Whether the key at this path was written as typed: raw, with `casing: false`, or in a JSON or YAML file. */
  isExact(path: Path): boolean;
  /**
   * Looks a name up in these sections (final keys), the exact key first, and adds a link from `at`.
   * The name that it gives is the one to emit. If nothing has that name, it gives undefined; with `required`, it also reports an error there.
   */
  resolve(target: Target, sections: readonly string[], at: Path, required?: { origin?: Origin }): Found | undefined;
  /** Every reference that `resolve` found. Complete once the stack is emitted. */
  readonly links: readonly Link[];
}

export interface Found {
  readonly section: string;
  readonly name: string;
}

export interface Link {
  readonly from: Path;
  readonly to: Found;
}

/** A compiled template and all its children: what a driver deploys, and reads back. */
export interface Bundle {
  /** What `print` shows, children included. */
  readonly document: JsonMap;
  /** The deployable files by name, the root's first. */
  readonly files: Readonly<Record<string, string>>;
  /** What is set on the stack and not in its template, such as a stack policy. */
  readonly settings?: JsonMap;
}

/** `files` and `logical` may be getters, so that `print` does not pay for them. */
export interface Emitted extends Bundle {
  /** What `--sparkle-dump` shows. */
  readonly logical: JsonMap;
  /** Changes the JSON or YAML text of either form, where the cloud has values that JavaScript cannot hold. */
  finishText?(text: string): string;
}

export interface ParameterInfo {
  /** The type as the provider spells it. */
  readonly type: string;
  /** What a value looks like. */
  readonly kind: 'string' | 'number' | 'boolean' | 'list' | 'object';
  readonly secret: boolean;
  /** The members that are secret in a value that is not so as a whole. `*` is any key or index. */
  readonly secretPaths?: readonly Path[];
  /** The value is the name of one that the cloud looks up, which may change while the name does not. */
  readonly indirect?: boolean;
  /** Undefined if a value is required. */
  readonly default?: Value;
  readonly description?: string;
  readonly allowedValues?: readonly Value[];
  readonly allowedPattern?: string;
  readonly constraintDescription?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minValue?: number;
  readonly maxValue?: number;
  /** The items of the list must be numbers. */
  readonly numericItems?: boolean;
  readonly rules?: ConstraintRules;
}

/** An emitted template as every provider has it, for prompts, comparisons and rules. */
export interface Outline {
  readonly parameters: Readonly<Record<string, ParameterInfo>>;
  readonly resources: readonly OutlineResource[];
  readonly outputs: JsonMap;
  /** The rest of the template, and the parameters' declarations, in a form fit to compare. */
  readonly rest: JsonMap;
}

export interface OutlineResource {
  /** As plans and events name it. */
  readonly id: string;
  /** As `diff` names it, where the cloud knows it by more than its ID. */
  readonly address?: string;
  readonly type: string;
  /** The emitted resource less its child, in a form fit to compare: dependencies are a sorted list. */
  readonly body: JsonMap;
  /** Whether it holds data that a replacement or removal loses. */
  readonly stateful: boolean;
  readonly child?: Outline;
}

/** The values of a stack's parameters or outputs. On AWS all are strings. */
export type Values = Readonly<Record<string, Json>>;
