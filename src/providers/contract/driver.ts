import type { Problem } from '../../support/errors.js';
import type { Json, JsonMap } from '../../support/values.js';
import type { Adoption } from './adoption.js';
import type { AssetStore, BucketOptions } from './assets.js';
import type { Change, DeployedResource, EvaluatedChange, OutputChange } from './changes.js';
import type { RunningCode } from './code.js';
import type { Drift } from './drift.js';
import type { ValueStores } from './lookups.js';
import type { RecoveryChoices, RecoveryPlan } from './recovery.js';
import type { Bundle, Values } from './templates.js';

/** A reason for which a plan cannot be made. If it names its resource, it is shown with the line that declares that. */
export interface PlanProblem extends Problem {
  readonly resource?: Pick<Change, 'stack' | 'id'>;
}

/**
 * Runs stacks in one location. It retries, pages and polls by itself, prints nothing, and throws
 * `SparkleError`s. A secret appears in no message and no parameter that it gives. In outputs and in the values of
 * resources, the stack commands mask what a secret flows into.
 */
export interface Driver {
  /** Where the credentials lead. Absent where stacks live in no account. */
  identity?(): Promise<CloudIdentity>;
  /** A stack that only a plan has made, and that `describe` does not know, is listed as `broken` and can be destroyed. */
  list(): Promise<StackSummary[]>;
  /** Undefined if there is no such stack. */
  describe(name: string): Promise<StackDetails | undefined>;
  /** The real outputs, from a driver whose `describe` masks some itself. They go to secret parameters alone. */
  secretOutputs?(name: string): Promise<Pick<StackDetails, 'outputs' | 'nestedOutputs'>>;
  /** What is deployed, children included. It is for reading, and must never be deployed again. */
  template(name: string): Promise<Bundle>;
  /**
   * What is deployed, with the parts that the location could not store (a template's secrets, a policy for a resource
   * that does not exist) put back where `next` has them too, so that the two compare. Undefined if there are none.
   */
  templateBeside?(name: string, next: Bundle): Promise<Bundle | undefined>;
  /** Works out the changes and makes none. A plan that is `empty` leaves nothing behind. */
  plan(request: DeployRequest): Promise<Plan>;
  /** Removes what a plan left in the cloud. Absent if plans leave nothing. */
  discard?(plan: Plan): Promise<void>;
  /**
   * Starts what was planned, perhaps in another process, and refuses if the stack has changed since.
   * The request of a saved plan lacks its secrets, unless the plan `needsSecrets`, and its bundle, unless it
   * `needsTemplate`.
   */
  apply(plan: Plan, request: DeployRequest): Promise<Operation>;
  destroy(name: string): Promise<Operation>;
  /** Compares the real resources with the deployed template, and changes nothing. Absent if the cloud cannot tell. */
  drift?(name: string, signal?: AbortSignal): Promise<Drift>;
  /** Finds the way out of a stack's status, and changes nothing. Undefined if it needs none, or none is known. */
  planRecovery?(name: string, choices: RecoveryChoices): Promise<RecoveryPlan | undefined>;
  /** Starts what `planRecovery` gave, and refuses if the stack has changed since. A clean rollback is a success here. */
  recover?(name: string, plan: RecoveryPlan): Promise<Operation>;
  /** Turns termination protection off, for a stack that cannot be updated. Absent where there is none. */
  unprotect?(name: string): Promise<void>;
  /** The bucket that is named, or else the one that `sfn bootstrap` made. Absent where nothing is uploaded. */
  assets?(options: BucketOptions): Promise<AssetStore>;
  /** The other stacks that import an export. Absent where stacks export nothing. */
  importers?(exportName: string): Promise<string[]>;
  /** The logs and the functions of a stack. Absent where sfn cannot reach them. */
  code?(name: string): Promise<RunningCode>;
  /** The stack's events, oldest first. */
  events(name: string): Promise<StackEvent[]>;
  /** The cloud's own opinion of a template. */
  validate(request: DeployRequest): Promise<Problem[]>;
  /** What the built-in lookups read. Absent if the provider has none. */
  readonly stores?: ValueStores;
}

/** The account and the region that the credentials lead to. */
export interface CloudIdentity {
  /** The AWS account, Azure subscription or Google project. Absent if the cloud did not say. */
  readonly account?: string;
  readonly region?: string;
}

export interface DriverOptions {
  /** The location's name. */
  readonly location: string;
  /** The flags that lead to it, for a command in a hint. */
  readonly locationFlags?: string;
  /** Its settings from the configuration, with camelCase keys: region, profile, subscription, project, endpoint… */
  readonly settings: JsonMap;
  /** Asks for a one-time code. Absent without a terminal. */
  readonly askSecret?: (message: string) => Promise<string>;
  /** Says something to the user, once. */
  readonly notify: (message: string) => void;
  /** Replaces the driver's pause between polls and its first pause between retries. */
  readonly pollMilliseconds?: number;
  readonly project?: ProjectAccess;
}

/** What a driver that runs its engine on this machine needs of the project. */
export interface ProjectAccess {
  /** The folder that paths in the configuration start at. */
  readonly folder: string;
  /** The folder that users may delete at any time. */
  readonly disposableFolder: string;
  /** Gives the location's own folder in that one, which Git ignores. */
  workFolder(): string;
  /** Compiles the template that the command or the configuration names for a stack, or those of all the location's stacks. */
  templates(stack?: string): Promise<Bundle[]>;
}

/** `busy`: an operation is running. `failed`: the last one failed, but it can be updated. `broken`: it cannot. */
export type StackState = 'ready' | 'busy' | 'failed' | 'broken';

/** A stack's name and status. */
export interface StackSummary {
  readonly name: string;
  /** In the provider's words. */
  readonly status: string;
  readonly state: StackState;
  readonly provider: string;
  /** An ISO time. */
  readonly updated?: string;
}

/** A stack shows those that are on. A request holds those that are to change. */
export interface Safeguards {
  /** Whether the cloud refuses to delete the stack. */
  readonly terminationProtection?: boolean;
  /** The alarms that roll a deployment back. */
  readonly rollbackAlarms?: readonly string[];
}

export interface StackDetails extends StackSummary, Safeguards {
  readonly reason?: string;
  /** Secrets are `MASK`. */
  readonly parameters: Values;
  readonly outputs: Values;
  readonly tags: Readonly<Record<string, string>>;
  readonly resources: readonly DeployedResource[];
  /** The outputs of every nested stack, at any depth, by its path: `Child/Grandchild`. */
  readonly nestedOutputs: Readonly<Record<string, Values>>;
  /** The names that outputs are exported under, by their paths: `Child/Output`. Absent if only the template says. */
  readonly exportNames?: Readonly<Record<string, string>>;
  /** Whether an update can keep a secret's value without being given it again. */
  readonly keepsSecrets: boolean;
  /** Its creation stopped between two steps, so `create` goes on with it as an update. */
  readonly isPartlyCreated?: boolean;
  /** What the user should know before the stack is destroyed. */
  readonly destroyNotes?: readonly string[];
}

export interface DeployRequest extends Safeguards {
  readonly name: string;
  readonly provider: string;
  readonly mode: 'create' | 'update';
  /** Absent on an update that keeps the deployed template. */
  readonly bundle?: Bundle;
  /** New values, typed as `ParameterInfo.kind` says. A parameter neither here nor in `keep` takes its default. */
  readonly parameters: Values;
  /** Parameters that keep the value that they have. Secrets are among them only if the stack `keepsSecrets`. */
  readonly keep: readonly string[];
  /** The names of the secret parameters. */
  readonly secrets: readonly string[];
  /** All the tags that the stack is to have. */
  readonly tags: Readonly<Record<string, string>>;
  readonly rollback: boolean;
  /** The operation ends once the resources are configured, and does not wait until they are ready. */
  readonly express?: boolean;
  /** Every `t.adopt` of the template, whether or not the stack holds the resource by now. */
  readonly adoptions?: readonly Adoption[];
  /** Absent: as they are. */
  readonly notificationTopics?: readonly string[];
  readonly nestingBucket?: string;
  readonly nestingPrefix?: string;
  /** The names of the assets that the bundle refers to. They are in the bucket before the driver plans. */
  readonly assets?: readonly string[];
  /** `false`: the cloud plans the root stack alone, and the changes below it come from comparing templates. */
  readonly nestedChangeSets?: boolean;
  /** Also puts back what was changed outside the stack. */
  readonly revertDrift?: boolean;
}

/** Plain data that can be saved. A secret may be only in what is not saved: `values`, `evaluated` and `outputs`. */
export interface Plan {
  readonly changes: readonly Change[];
  /** From an engine that evaluates templates itself. Values and access are then worked out from these. */
  readonly evaluated?: readonly EvaluatedChange[];
  /** From an engine that plans outputs. Without this, they are worked out from the templates. */
  readonly outputs?: readonly OutputChange[];
  /** Why the deployment is certain to fail, if it is. */
  readonly failure?: string;
  /** The name of the export, if the `failure` is only that another stack imports it. */
  readonly exportInUse?: string;
  /** Nothing at all would change: no resource, parameter, output or tag. */
  readonly empty: boolean;
  /** What else the user should know, such as the capabilities that it grants. */
  readonly notes: readonly string[];
  readonly needsSecrets: boolean;
  readonly needsTemplate?: boolean;
  /** The driver's own. */
  readonly handle: Json;
}

/** One step of a stack's operation, such as the creation of a resource. */
export interface StackEvent {
  /** Unique within the root stack. */
  readonly eventId: string;
  readonly time: string;
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** The resource, or the stack's name for an event of the stack itself. */
  readonly id: string;
  readonly type: string;
  readonly status: string;
  /** `cancelled`: it failed only because another resource did. */
  readonly phase: 'working' | 'done' | 'failed' | 'cancelled';
  readonly reason?: string;
}

export interface Operation {
  /** It still has steps that `watch` starts, so it does not finish unless it is watched. Applying again takes it up. */
  readonly needsWatching?: boolean;
  /** Reports each new event once, oldest first, until the end. An abort rejects, and stops only the watching. */
  watch(onEvent: (event: StackEvent) => void, signal?: AbortSignal): Promise<Outcome>;
}

export interface Outcome {
  /** False for a rollback too, however clean. */
  readonly ok: boolean;
  readonly status: string;
  /** The first real failure. */
  readonly cause?: { readonly stack: string; readonly id: string; readonly reason: string };
  /** The way out of a failure, if the driver knows one. */
  readonly hint?: string;
  /** The resources that a successful operation could not delete. They still exist, and no stack manages them. */
  readonly orphans?: readonly Orphan[];
}

/** An old resource that the cloud could not delete, and that the stack no longer manages. */
export interface Orphan {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  readonly physicalId?: string;
  /** Why it could not be deleted. */
  readonly reason?: string;
}
