import type { Json } from '../../support/values.js';

/** What was changed outside a stack and its children. Secrets are masked. */
export interface Drift {
  /** The resources that differ from the deployed template. Those that match it are left out. */
  readonly resources: readonly DriftedResource[];
  /** The resources that may or may not have drifted. */
  readonly unchecked: readonly UncheckedResource[];
  /** What else the user should know, such as the limits of the cloud's check. */
  readonly notes: readonly string[];
}

/** A resource that was changed or deleted outside its stack. */
export interface DriftedResource {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** As plans and events name it. */
  readonly id: string;
  readonly type: string;
  readonly physicalId?: string;
  readonly status: 'modified' | 'deleted';
  /** Empty for a deleted resource, and where the cloud does not say what differs. */
  readonly differences: readonly DriftDifference[];
}

/** One property whose real value differs from the deployed template's. */
export interface DriftDifference {
  /** As in `diff`, from the resource's top: `Properties.Tags.0.Value`. */
  readonly path: string;
  /** What the deployed template says. Absent if the value was added from outside. */
  readonly expected?: Json;
  /** What the cloud has now. Absent if the value was removed. */
  readonly actual?: Json;
}

/** A resource that could not be checked for drift, with the reason. */
export interface UncheckedResource {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  /** Why it could not be checked, as a phrase that can follow its name. */
  readonly reason: string;
  /** The check was tried and failed, as when permission is missing. Absent where the cloud has no check for it. */
  readonly failed?: boolean;
}
