import type { Json } from '../../support/values.js';
import type { Change } from './changes.js';

/** The ways to recover a stack that is stuck. */
export type RecoveryAction = 'cancel-update' | 'roll-back' | 'continue-rollback' | 'resume' | 'delete';

/** The resources that the user gives up on. Each is a path such as `Child/Queue`, or a name that only one has. */
export interface RecoveryChoices {
  /** A rollback leaves these as they are. */
  readonly skip?: readonly string[];
  /** A deletion leaves these in place. */
  readonly retain?: readonly string[];
}

/** A resource whose failure has left its stack stuck. */
export interface FailedResource {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  readonly status: string;
  readonly reason?: string;
}

/** The state that a stack is stuck in, and the way out. */
export interface Recovery {
  readonly action: RecoveryAction;
  /** The stack's status, in the provider's words. */
  readonly status: string;
  /** What that status means, as a phrase. */
  readonly meaning: string;
  readonly failures: readonly FailedResource[];
  /** The paths of the resources that the rollback skips. */
  readonly skipped: readonly string[];
}

/** A driver's plan to recover a stack. It holds no secret. */
export interface RecoveryPlan extends Recovery {
  /** Whether the stack is gone afterwards. */
  readonly deletesStack: boolean;
  /** What happens to its resources. Absent if it is what `destroy` would do. */
  readonly changes?: readonly Change[];
  /** What this way out leaves behind, and which others there are. */
  readonly notes: readonly string[];
  /** The driver's own. */
  readonly handle?: Json;
}
