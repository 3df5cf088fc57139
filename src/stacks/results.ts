import type { Change, DeployedResource, Orphan, StackSummary } from '../providers/contract/driver.js';
import type { Values } from '../providers/contract/provider.js';
import type { Problem } from '../support/errors.js';
import type { Json, JsonMap } from '../support/values.js';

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

export interface StackPlan extends StackName {
  readonly action: 'create' | 'update' | 'destroy';
  /** Nothing at all would change. */
  readonly empty: boolean;
  readonly changes: readonly Change[];
  /** The paths, such as `Child/Database`, of the stateful resources that it may replace or remove. */
  readonly dataAtRisk: readonly string[];
  readonly parameters: readonly ParameterChange[];
  readonly notes: readonly string[];
}

/**
 * `started`: it was not waited for. `absent`: there was nothing to destroy.
 * `failed` and `skipped` come only from `deploy` and `destroyAll`; the other methods throw.
 */
export type StackOutcome =
  'created' | 'updated' | 'destroyed' | 'unchanged' | 'planned' | 'started' | 'absent' | 'failed' | 'skipped';

export interface StackResult extends StackName {
  readonly outcome: StackOutcome;
  readonly plan?: StackPlan;
  readonly outputs?: Values;
  /** The old resources that the cloud could not delete. They still exist, outside the stack. */
  readonly orphans?: readonly Orphan[];
  /** Why it failed or was skipped. */
  readonly problems?: readonly Problem[];
}

/** What became of a set of stacks, in the order in which they depend on each other. */
export interface DeployResult {
  readonly ok: boolean;
  readonly stacks: readonly StackResult[];
}

export interface StackListing extends StackSummary {
  readonly location: string;
}

export interface StackDescription extends StackListing {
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
