import type { Scope } from './end.js';
import type { Ordering } from './ordering.js';
import type { QueuePolicies } from './queue-policies.js';
import type { RolePolicies } from './role-policies.js';

/** What all the connections of one template share. */
export interface Context extends Scope {
  readonly ordering: Ordering;
  readonly rolePolicies: RolePolicies;
  readonly queuePolicies: QueuePolicies;
}
