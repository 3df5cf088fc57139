import type { Json } from '../../../../support/values.js';
import type { TargetScope } from '../keys.js';
import { providerPath, segmentsOf } from '../resource-ids.js';
import { type Functions, failEvaluation, str } from './functions/values.js';

export const MANAGEMENT_GROUPS = '/providers/Microsoft.Management/managementGroups';

/** Where a template is deployed. Any part may be unknown. */
export interface Destination {
  readonly scope: TargetScope;
  readonly managementGroup: string;
  readonly subscription: string;
  readonly group: string;
  /** The name of the deployment. */
  readonly deployment: string;
}

export function destinationId({ scope, managementGroup, subscription, group }: Destination): string {
  if (scope === 'tenant') return '';
  if (scope === 'managementGroup') return `${MANAGEMENT_GROUPS}/${managementGroup}`;
  return `/subscriptions/${subscription}${scope === 'subscription' ? '' : `/resourceGroups/${group}`}`;
}

/** Splits the arguments of an ID function at the type, which is the first to hold a `/`. */
function splitAtType(args: readonly Json[], most: number): [before: string[], path: string] {
  const texts = args.map(str);
  const at = texts.findIndex((text) => segmentsOf(text).length > 1);
  const [type = '', ...names] = texts.slice(at);
  if (at < 0 || at > most) failEvaluation('its arguments name no resource type');
  return [
    texts.slice(0, at),
    providerPath(type, names.flatMap(segmentsOf)) ??
      failEvaluation(`the type ${type} needs one name for each of its levels, not ${names.join(', ')}`),
  ];
}

/** The functions that make resource IDs. They only join their arguments, which may therefore be unknown. */
export function idFunctions(here: Destination): Functions {
  return {
    resourceid(...args) {
      const [before, path] = splitAtType(args, 2);
      const [group, subscription = here.subscription] = before.reverse();
      if (group !== undefined) return destinationId({ ...here, scope: 'resourceGroup', subscription, group }) + path;
      return here.scope === 'managementGroup' ? path : destinationId(here) + path;
    },
    subscriptionresourceid(...args) {
      const [[given = here.subscription], path] = splitAtType(args, 1);
      return `/subscriptions/${given}${path.replace(/^\/providers\/Microsoft\.Resources(?=\/resourceGroups\/)/i, '')}`;
    },
    managementgroupresourceid(...args) {
      const [[given = here.managementGroup], path] = splitAtType(args, 1);
      return `${MANAGEMENT_GROUPS}/${given}${path}`;
    },
    tenantresourceid: (...args) => splitAtType(args, 0)[1],
    extensionresourceid: (base, ...args) => str(base) + splitAtType(args, 0)[1],
  };
}
