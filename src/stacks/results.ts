import type { Change, DeployedResource, OutputChange, ValueChange } from '../providers/contract/changes.js';
import type { CloudIdentity, Orphan, Safeguards, StackSummary } from '../providers/contract/driver.js';
import type { Recovery } from '../providers/contract/recovery.js';
import type { Values } from '../providers/contract/templates.js';
import type { Problem } from '../support/errors.js';
import type { Json, JsonMap } from '../support/values.js';

/** Identifies a stack by its name and its location. */
export interface StackName {
  readonly name: string;
  readonly location: string;
}

/** A parameter whose value is new. Secrets are masked. */
export interface ParameterChange {
  readonly name: string;
  readonly before?: Json;
  /** Absent while it is `pending`. */
  readonly after?: Json;
  /** Such as `--parameters`, `default` or `stack 'network'`. */
  readonly source: string;
  /** Its value is not known until its source is deployed. */
  readonly pending?: boolean;
}

/** A setting of the stack itself that a plan changes. */
export interface SettingChange {
  readonly name: 'termination_protection' | 'rollback_alarms';
  readonly before: boolean | readonly string[];
  readonly after: boolean | readonly string[];
}

/** Where a value was written. `file` is relative to the configuration's folder, if it is below that. */
export interface SourceLine {
  readonly file?: string;
  readonly line?: number;
}

/** A value that a plan changes. Secrets are masked, and `${Name}` stands for what only the cloud knows. */
export interface PlannedValue extends ValueChange, SourceLine {
  /** The path, such as `Network/Vpc`, of the resource whose change this one only follows from. */
  readonly causedBy?: string;
}

/** A driver's change, completed from the templates. Its line is that of its first edited value, or its declaration. */
export interface PlannedChange extends Change, SourceLine {
  /** Empty for a resource that is added or removed. */
  readonly values?: readonly PlannedValue[];
  /** The path of the resource whose change this one follows from. Absent for an edit of the resource itself. */
  readonly causedBy?: string;
  /** The whole policy documents that some of `values` are in, for a line diff. */
  readonly policies?: readonly Pick<ValueChange, 'path' | 'before' | 'after'>[];
}

/** Access that a plan gives or takes away. A new rule has the line that asked for it. */
export interface AccessChange extends SourceLine {
  /** The resource that says so: its stack, `''` or `Child/Grandchild`, and its name. */
  readonly stack: string;
  readonly id: string;
  /** Removing a denial is a grant, and adding one is a revocation. */
  readonly action: 'grant' | 'revoke';
  /** The revocation is a new denial or other limit, and not the removal of a grant. */
  readonly newLimit?: true;
  /** Such as `WorkerIamRole may s3:* on *`. */
  readonly summary: string;
}

/** A resource that a plan adds while it removes one like it. */
export interface PossibleRename {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  /** The removed resources that it may be. */
  readonly from: readonly string[];
  /** The template to put `code` in. */
  readonly template: string;
  /** The call of `t.keepName` that keeps the old resource. */
  readonly code: string;
}

/**
 * Every plan that sfn makes has `retained`, `snapshots`, `access`, `outputs` and each change's `values`. They are optional so that
 * a plan that was stored earlier, or built by hand for a test, is a plan too.
 */
export interface StackPlan extends StackName, CloudIdentity {
  readonly action: 'create' | 'update' | 'destroy';
  /** Nothing at all would change. */
  readonly empty: boolean;
  readonly changes: readonly PlannedChange[];
  /** The paths, such as `Child/Database`, of the stateful resources that it may delete, by replacement or removal. */
  readonly dataAtRisk: readonly string[];
  /** The paths of the resources that leave the stack or are replaced, and are kept. They are not in `dataAtRisk`. */
  readonly retained?: readonly string[];
  /** Those of `retained` that hold data, where the stack goes on with a new, empty resource in their place. */
  readonly dataLeftBehind?: readonly string[];
  /** The paths of the resources that are deleted after a snapshot is taken. */
  readonly snapshots?: readonly string[];
  readonly access?: readonly AccessChange[];
  readonly parameters: readonly ParameterChange[];
  readonly outputs?: readonly OutputChange[];
  /** Absent if none changes. */
  readonly settings?: readonly SettingChange[];
  /** In a plan of `recover`. The plan's `action` is then `destroy` if the stack goes, and otherwise `update`. */
  readonly recovery?: Recovery;
  /** Absent if there are none. */
  readonly renames?: readonly PossibleRename[];
  /** Why carrying it out is certain to fail. Absent if no reason is known. */
  readonly failure?: string;
  readonly notes: readonly string[];
}

/**
 * `started`: it was not waited for. `absent`: there was nothing to destroy.
 * `failed` and `skipped` come only from `deploy` and `destroyAll`; the other methods throw.
 */
export type StackOutcome =
  | 'created'
  | 'updated'
  | 'destroyed'
  | 'recovered'
  | 'unchanged'
  | 'planned'
  | 'started'
  | 'absent'
  | 'failed'
  | 'skipped';

/** How a command ended for one stack. */
export interface StackResult extends StackName {
  readonly outcome: StackOutcome;
  readonly plan?: StackPlan;
  readonly outputs?: Values;
  /** The old resources that the cloud could not delete. They still exist, outside the stack. */
  readonly orphans?: readonly Orphan[];
  /** Why it failed or was skipped, or in a preview, why it would fail. */
  readonly problems?: readonly Problem[];
}

/** What became of a set of stacks, in the order in which they depend on each other. */
export interface DeployResult {
  readonly ok: boolean;
  readonly stacks: readonly StackResult[];
}

/** One stack in the result of `list`. */
export interface StackListing extends StackSummary {
  readonly location: string;
}

/** A deployed stack, as `describe` gives it. */
export interface StackDescription extends StackListing, Safeguards {
  readonly reason?: string;
  /** A child's is `Child__Name`. Secrets are masked. */
  readonly parameters: Values;
  readonly outputs: Values;
  /** By the nested stack's path: `Child/Grandchild`. */
  readonly nestedOutputs: Readonly<Record<string, Values>>;
  readonly tags: Readonly<Record<string, string>>;
  readonly resources: readonly DeployedResource[];
}

/** A live stack's template and values. It can be given to `--parameters-file` as it is. */
export interface StackExport extends StackName {
  readonly formatVersion: 1;
  readonly provider: string;
  readonly parameters: Values;
  readonly tags: Readonly<Record<string, string>>;
  /** With its children embedded. */
  readonly template: JsonMap;
  /** The same as the files that are deployed, by name. */
  readonly files: Readonly<Record<string, string>>;
}
