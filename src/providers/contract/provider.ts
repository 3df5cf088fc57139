import type { OpenTemplate } from '../../dsl/builder/open-template.js';
import type { Dialect } from '../../dsl/dialect/dialect.js';
import type { Origin } from '../../dsl/origin.js';
import type { Target } from '../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { Problem } from '../../support/errors.js';
import type { Json, JsonMap, Path } from '../../support/values.js';
import type { AdoptedResource } from './adoption.js';
import type { AssetSupport } from './assets.js';
import type { Checks } from './checks.js';
import type { Conditions } from './conditions.js';
import type { Driver, DriverOptions } from './driver.js';
import type { Importer } from './importer.js';
import type { Language } from './language.js';
import type { ConstraintRules } from './parameters.js';
import type { Rehearsal } from './rehearsal.js';

/** All that the compiler and the stack commands know of a cloud. The parts behind promises are optional, and load when first used. */
export interface Provider {
  readonly name: string;
  readonly dialect: Dialect;
  readonly nesting: Nesting;
  /** For `sfn init`: TypeScript that adds an object store called `name` through `t`, and gives its node. */
  readonly starter?: string;
  /** Turns a finished, wired tree of stacks into the cloud's syntax. It also reports the limits that are passed. */
  emit(root: Stack, context: EmitContext): Emitted;
  /** Reads a parameter's declaration, in the logical form or in the emitted one. By default, only its neutral keys. */
  parameter(declaration: ValueMap): ParameterInfo;
  /** Loads what `emit` needs only for a template that uses `t.keepName`. */
  prepareKeptNames?(): Promise<void>;
  language?(): Promise<Language>;
  driver?(options: DriverOptions): Promise<Driver>;
  /** The optional parts of a `DeployRequest` that its cloud can honour. */
  readonly stackFeatures?: readonly ('terminationProtection' | 'rollbackAlarms' | 'revertDrift' | 'express')[];
  /** For a provider with no driver: the lines that tell how to run a template with its own tool, from this folder. */
  ownCommands?(template: string, folder: string): readonly string[];
  rehearsal?(): Promise<Rehearsal>;
  checks?(): Promise<Checks>;
  importer?(): Promise<Importer>;
  assets?(): Promise<AssetSupport>;
  /** Carries out a template's calls of `t.grant` and `t.trigger`. */
  connections?(): Promise<(template: OpenTemplate) => void>;
}

/** What a provider's folder gives. Only these three parts are required. */
export type ProviderDefinition = Pick<Provider, 'dialect' | 'emit' | 'nesting'> & Partial<Provider>;

export interface ProviderOptions {
  /** Schemas of third-party resource types. A provider ignores those that are not in its format. */
  readonly schemas: readonly { readonly file: string; readonly schema: JsonMap }[];
}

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

export interface EmitContext {
  /** The name that the root is deployed under, or else its template's. */
  readonly stackName: string;
  /** Errors are gathered, and fail the compile once it has emitted everything. */
  error(problem: Problem): void;
  warn(problem: Problem): void;
  /** Runs a check once everything is emitted, so that it can load code that few templates need. It may only warn. */
  checkLater?(check: () => Promise<void>): void;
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

/** The forms that the compiler writes when it wires stacks. All are logical; `emit` gives them the cloud's syntax. */
export interface Nesting {
  /** The type of a stack resource. */
  readonly type: string;
  /** Where a stack resource holds the values for its child, as a map from the parameter's name to a bare value. */
  readonly parametersPath: Path;
  /** The parameter of a stack that only passes a value down to a parameter declared like `consumer`. */
  relayParameter(consumer: ValueMap): ValueMap;
  /** The output of a stack that only passes `value` up from an output declared like `producer`. */
  relayOutput(producer: ValueMap, value: Value): ValueMap;
  /** What to merge into a parameter's declaration to make it secret. */
  conceal(declaration: ValueMap): ValueMap;
  /** Absent if a stack cannot be made conditional. */
  readonly conditions?: Conditions;
  /** A child's parameter with no value and no default goes to the root at once, since no stack command will ask for it. */
  readonly liftsRequired?: boolean;
  /** An output that carries a secret is hidden, so it may feed a secret parameter. */
  readonly hidesOutputs?: boolean;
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
