import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { Catalog } from '../model/catalog/spec.js';
import { Conditions } from './conditions.js';
import { Ordering } from './ordering.js';
import { QueuePolicies } from './queue-policies.js';
import { RolePolicies } from './role-policies.js';

/** What all the connections of one template share. */
export class Context {
  readonly conditions: Conditions;
  readonly ordering: Ordering;
  readonly rolePolicies = new RolePolicies(this);
  readonly queuePolicies = new QueuePolicies(this);

  constructor(
    readonly template: OpenTemplate,
    readonly catalog: Catalog,
  ) {
    this.conditions = new Conditions(template);
    this.ordering = new Ordering(template, this.conditions);
  }
}
