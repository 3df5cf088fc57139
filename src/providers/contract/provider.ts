import type { OpenTemplate } from '../../dsl/builder/open-template.js';
import type { Dialect } from '../../dsl/dialect/dialect.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { Problem } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';
import type { AssetSupport } from './assets.js';
import type { Checks } from './checks.js';
import type { Conditions } from './conditions.js';
import type { Driver, DriverOptions } from './driver.js';
import type { Importer } from './importer.js';
import type { Language } from './language.js';
import type { Rehearsal } from './rehearsal.js';
import type { Emitted, ParameterInfo, Stack } from './templates.js';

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
  /** The lines that tell how to run a template with the provider's own tool, for a location that cannot run it. */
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

export interface EmitContext {
  /** The name that the root is deployed under, or else its template's. */
  readonly stackName: string;
  /** Errors are gathered, and fail the compile once it has emitted everything. */
  error(problem: Problem): void;
  warn(problem: Problem): void;
  /** Runs a check once everything is emitted, so that it can load code that few templates need. It may only warn. */
  checkLater?(check: () => Promise<void>): void;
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
