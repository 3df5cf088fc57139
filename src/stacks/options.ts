import type { CompileQuestion } from '../compiler/state/inputs.js';
import type { StackSettings } from '../config/settings.js';
import type { StackEvent } from '../providers/contract/driver.js';
import type { Problem } from '../support/errors.js';
import type { TemplateSource } from '../typing/arguments.js';
import type { UploadProgress } from './assets/types.js';
import type { StackName, StackPlan, StackResult } from './results.js';

/** The options of a stack command. They beat the configuration. */
export interface StackOptions extends Omit<StackSettings, 'file'> {
  /** A template's name, path or definition. */
  readonly file?: TemplateSource;
  /** `Name:value` texts as on the command line, which beat `parameters` and `compileParameters`. */
  readonly parameterPairs?: readonly string[];
  readonly compileParameterPairs?: readonly string[];
  /** `false` starts the operation and does not wait for its end. */
  readonly poll?: boolean;
  /** The resources that may lose their data although `protectData` is set: `Child/Database`, or `STACK:Child/Database`. */
  readonly allowDataLoss?: readonly string[];
  /** An update also puts back what was changed outside the stack. */
  readonly revertDrift?: boolean;
}

/** A parameter that has been given no value. */
export interface ParameterQuestion {
  readonly stack: string;
  /** As on the command line: `Size`, or `Child__Size`. */
  readonly name: string;
  readonly description?: string;
  /** The value that an empty answer gives. Absent if an answer is required. */
  readonly default?: string;
  readonly choices?: readonly string[];
  readonly secret: boolean;
  /** What is wrong with an answer, if anything. */
  check(answer: string): string | undefined;
}

/** Receives progress and answers questions. Without `confirm`, every plan goes ahead. */
export interface Observer {
  /** Receives a note that needs no action. */
  onNotice?(message: string): void;
  /** Receives a warning. */
  onWarning?(problem: Problem): void;
  /** Decides on a plan that has changes. */
  confirm?(plan: StackPlan): boolean | Promise<boolean>;
  /** Decides on one resource whose data is protected and not in `allowDataLoss`. Without this, the plan is stopped. */
  confirmDataLoss?(path: string, plan: StackPlan): boolean | Promise<boolean>;
  /** `running` lasts while the stack's operation is watched. `idle` comes last, after a success or a failure. */
  onPhase?(phase: 'planning' | 'running' | 'idle', stack: StackName): void;
  /** Receives each event of a running operation. */
  onEvent?(event: StackEvent, stack: StackName): void;
  /** Called as an asset is zipped and uploaded. */
  onUpload?(progress: UploadProgress): void;
  /** Called when one stack of `deploy` or `destroyAll` has finished, with any outcome. */
  onResult?(result: StackResult): void;
  /** Asks for a parameter's value. Returning `undefined` takes the default. Without it, a missing value is an error. */
  askParameter?(question: ParameterQuestion): Promise<string | undefined>;
  /** Asks for a compile-time value. Returning `undefined` takes the default. */
  askCompileParameter?(question: CompileQuestion): Promise<string | undefined>;
  /** Asks for a one-time code. */
  askSecret?(message: string): Promise<string>;
  /** Stops the watching, starts nothing more, and removes unused plans. What has begun goes on in the cloud. */
  readonly signal?: AbortSignal;
}

/** The options of `package`. */
export type PackageOptions = Pick<
  StackOptions,
  | 'location'
  | 'provider'
  | 'applyNesting'
  | 'compileParameters'
  | 'compileParametersFile'
  | 'compileParameterPairs'
  | 'nestingBucket'
  | 'nestingPrefix'
>;

/** The options of `bootstrap`. */
export type BootstrapOptions = Pick<StackOptions, 'location' | 'provider' | 'tags' | 'poll' | 'allowDataLoss'>;
