import type { Drift, DriftDifference, DriftedResource } from '../../providers/contract/drift.js';
import type { Problem } from '../../support/errors.js';
import type { StackOptions } from '../options.js';
import type { SourceLine, StackName } from '../results.js';

/** `file` is only used to find the lines. The stack is always compared with its deployed template. */
export type DriftOptions = Pick<
  StackOptions,
  | 'location'
  | 'provider'
  | 'file'
  | 'applyNesting'
  | 'compileParameters'
  | 'compileParametersFile'
  | 'compileParameterPairs'
>;

/** Its line is the one that wrote the expected value. */
export interface DriftedValue extends DriftDifference, SourceLine {
  /** The template has changed here since it was deployed, so that line now says something else. */
  readonly edited?: boolean;
}

/** Its line is that of its declaration. */
export interface ResourceDrift extends DriftedResource, SourceLine {
  readonly differences: readonly DriftedValue[];
}

/** What was changed outside a stack and its children. Secrets are masked. */
export interface StackDrift extends StackName, Drift {
  /** Whether any resource is known to differ. Those in `unchecked` may differ too. */
  readonly drifted: boolean;
  readonly resources: readonly ResourceDrift[];
}

/** The drift of several stacks, from `driftAll`. */
export interface DriftReport {
  /** Whether every stack that exists was checked. */
  readonly ok: boolean;
  readonly drifted: boolean;
  readonly stacks: readonly StackDrift[];
  /** The stacks of the configuration that are not deployed. */
  readonly absent: readonly StackName[];
  readonly failed: readonly (StackName & { readonly problems: readonly Problem[] })[];
}
