import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { Catalog } from '../model/catalog/spec.js';
import { Conditions } from './conditions.js';
import type { Context } from './context.js';
import { grant } from './grant.js';
import { Ordering } from './ordering.js';
import { QueuePolicies } from './queue-policies.js';
import { RolePolicies } from './role-policies.js';
import { trigger } from './trigger.js';

export function createConnector(catalog: Catalog): (template: OpenTemplate) => void {
  return (template) => {
    const scope = { template, catalog, conditions: new Conditions(template) };
    const context: Context = {
      ...scope,
      ordering: new Ordering(template, scope.conditions),
      rolePolicies: new RolePolicies(scope),
      queuePolicies: new QueuePolicies(scope),
    };
    for (const each of template.connections()) {
      template.onBehalfOf(each.origin, () => ({ grant, trigger })[each.helper](context, each));
    }
    context.queuePolicies.finish();
    context.ordering.finish();
  };
}
