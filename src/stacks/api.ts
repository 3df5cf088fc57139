import type { Difference } from '../comparison/difference.js';
import type { StackEvent } from '../providers/contract/driver.js';
import type { Json } from '../support/values.js';
import type { Graph } from '../tools/graph/graph.js';
import type { TemplateSource } from '../typing/arguments.js';
import type { PackageResult } from './assets/types.js';
import type { DevOptions, LogLine, LogsOptions } from './code/types.js';
import type { DeployOptions } from './deploy/index.js';
import type { DriftOptions, DriftReport, StackDrift } from './drift/types.js';
import type { PlanOptions } from './operations/change.js';
import type { CompareOptions } from './operations/diff.js';
import type { QueryOptions } from './operations/queries.js';
import type { SessionOptions } from './operations/session.js';
import type { BootstrapOptions, PackageOptions, StackOptions } from './options.js';
import type { RecoverOptions } from './recovery/index.js';
import type { DeployResult, StackDescription, StackExport, StackListing, StackPlan, StackResult } from './results.js';

export type { Difference } from '../comparison/difference.js';
export type { Callback, CallbackContext, CallbackEntry } from '../config/callback-types.js';
export type { Config, StackConfig } from '../config/config-type.js';
export type { Lookup, LookupEntry, LookupRequest, LookupResult } from '../config/lookup-types.js';
export type { Data, Settings, StackEntry, StackSettings } from '../config/settings.js';
export type { Identifier } from '../dsl/dialect/dialect.js';
export type {
  Change,
  ChangeAction,
  DeployedResource,
  OutputChange,
  ValueChange,
} from '../providers/contract/changes.js';
export type { Drift, DriftDifference, DriftedResource, UncheckedResource } from '../providers/contract/drift.js';
export type {
  CloudIdentity,
  Orphan,
  Safeguards,
  StackEvent,
  StackState,
  StackSummary,
} from '../providers/contract/driver.js';
export type { FailedResource, Recovery, RecoveryAction, RecoveryChoices } from '../providers/contract/recovery.js';
export type { Values } from '../providers/contract/templates.js';
export type { PackageResult, PublishedAsset, UploadProgress } from './assets/types.js';
export type { DevOptions, LogLine, LogsOptions } from './code/types.js';
export type { DeployOptions } from './deploy/index.js';
export type { DriftedValue, DriftOptions, DriftReport, ResourceDrift, StackDrift } from './drift/types.js';
export type { PlanOptions } from './operations/change.js';
export type { CompareOptions } from './operations/diff.js';
export type { QueryOptions } from './operations/queries.js';
export type { SessionOptions } from './operations/session.js';
export type { BootstrapOptions, Observer, PackageOptions, ParameterQuestion, StackOptions } from './options.js';
export { type RenderOptions, renderDiff, renderPlan } from './plans/report/render.js';
export type { RecoverOptions } from './recovery/index.js';
export type {
  AccessChange,
  DeployResult,
  ParameterChange,
  PlannedChange,
  PlannedValue,
  PossibleRename,
  SettingChange,
  SourceLine,
  StackDescription,
  StackExport,
  StackListing,
  StackName,
  StackOutcome,
  StackPlan,
  StackResult,
} from './results.js';

/** The options of `openStacks`. */
export interface OpenStacksOptions extends SessionOptions {
  /** Where the search for the configuration starts. The working folder, if absent. */
  readonly directory?: string;
  /** The configuration file, instead of the nearest one. */
  readonly config?: string;
  /** The environment whose overlays apply. */
  readonly env?: string;
}

/** The work of the stack commands. A failure is a `SparkleError`. */
export interface Stacks {
  /** Creates a stack from the template `file`. */
  create(name: string, options?: StackOptions): Promise<StackResult>;
  /** Updates a stack. Without `file`, it changes only parameters and tags. */
  update(name: string, options?: StackOptions): Promise<StackResult>;
  /** Works out what creating or updating a stack would change, and changes nothing. */
  plan(name: string, options?: PlanOptions): Promise<StackPlan>;
  /** Carries out a plan that was saved with `planName`. */
  realize(name: string, options?: PlanOptions): Promise<StackResult>;
  /** Compares the deployed template and values with those that an update would send. */
  diff(name: string, options?: StackOptions): Promise<Difference[]>;
  /** What changes from the template `against` to the template `file`. It needs no account. */
  diffTemplates(file: TemplateSource, against: TemplateSource, options?: CompareOptions): Promise<Difference[]>;
  /** Deletes a stack and its resources. */
  destroy(
    name: string,
    options?: QueryOptions & Pick<StackOptions, 'poll' | 'protectData' | 'allowDataLoss'>,
  ): Promise<StackResult>;
  /** What was changed outside the stack. It fails where the cloud cannot tell. */
  drift(name: string, options?: DriftOptions): Promise<StackDrift>;
  /** Checks every stack for drift. A stack that cannot be checked does not make it throw: check `ok`. */
  driftAll(options?: QueryOptions & Pick<DeployOptions, 'concurrency'>): Promise<DriftReport>;
  /** Takes the way out of the status that a stack is stuck in. One that is not stuck is `unchanged`. */
  recover(name: string, options?: RecoverOptions): Promise<StackResult>;
  /** Lists the stacks of a location. */
  list(options?: QueryOptions): Promise<StackListing[]>;
  /** Gives a stack's status, parameters, tags, resources and outputs. */
  describe(name: string, options?: QueryOptions): Promise<StackDescription>;
  /** Gives a stack's events, oldest first. */
  events(name: string, options?: QueryOptions & Pick<StackOptions, 'poll'>): Promise<StackEvent[]>;
  /** Gives what a stack's functions, containers and state machines have logged, oldest first. */
  logs(name: string, options?: LogsOptions): Promise<LogLine[]>;
  /** Deploys a stack, follows its logs, and deploys each change to its sources, until the observer's `signal` aborts. */
  dev(name: string, options?: DevOptions): Promise<void>;
  /** Gives a deployed stack's template, parameters and tags. */
  export(name: string, options?: QueryOptions): Promise<StackExport>;
  /** Creates or updates the configuration's stacks in order. A stack that fails does not make it throw: check `ok`. */
  deploy(names?: readonly string[], options?: DeployOptions): Promise<DeployResult>;
  /** Destroys every stack of the configuration, dependants first. */
  destroyAll(
    options?: Pick<DeployOptions, 'location' | 'concurrency' | 'protectData' | 'allowDataLoss'>,
  ): Promise<DeployResult>;
  /** The configuration's stacks and the values that pass between them, for `renderGraph`. It needs no account. */
  graph(): Promise<Graph>;
  /** Creates or updates the stack with the location's bucket, whose name is its output `BucketName`. */
  bootstrap(options?: BootstrapOptions): Promise<StackResult>;
  /** Uploads a template's assets and children, and gives the root template that refers to them. */
  package(file: TemplateSource, options?: PackageOptions): Promise<PackageResult>;
  /** The settings in force, with secrets masked. */
  conf(): Promise<Json>;
}

/**
 * Reads a project's configuration, and gives the stack commands as functions. They print nothing and ask nothing.
 * To follow progress or to answer questions, pass the functions of an `Observer` among the options.
 *
 * @example
 * const stacks = await openStacks({ confirm: (plan) => plan.dataAtRisk.length === 0 });
 * const { outputs } = await stacks.create('demo', { file: 'network', location: 'local' });
 */
export async function openStacks(options: OpenStacksOptions = {}): Promise<Stacks> {
  const [{ configure }, { stacksOf }] = await Promise.all([import('../config/load.js'), import('./open.js')]);
  const configuration = await configure('library', options);
  for (const warning of configuration.warnings ?? []) options.onWarning?.(warning);
  return stacksOf(configuration, options);
}
