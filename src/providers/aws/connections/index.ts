import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { Catalog } from '../model/catalog/spec.js';
import { Context } from './context.js';
import { grant } from './grant.js';
import { trigger } from './trigger.js';

export function createConnector(catalog: Catalog): (template: OpenTemplate) => void {
  return (template) => {
    const context = new Context(template, catalog);
    for (const each of template.connections()) {
      template.onBehalfOf(each.origin, () => ({ grant, trigger })[each.helper](context, each));
    }
    context.queuePolicies.finish();
    context.ordering.finish();
  };
}
