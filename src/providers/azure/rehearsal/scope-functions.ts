import type { Json, JsonMap } from '../../../support/values.js';
import {
  type Functions,
  failEvaluation,
  guid,
  int,
  openEnded,
  REGION,
  str,
  TENANT,
} from '../model/functions/values.js';
import { providerPath } from '../model/resource-ids.js';

/** Where a template is deployed. */
export interface Destination {
  readonly subscription: string;
  /** Undefined for a deployment to the subscription itself. */
  readonly group: string | undefined;
  readonly deployment: string;
}

export function destinationId({ subscription, group }: Omit<Destination, 'deployment'>): string {
  return `/subscriptions/${subscription}${group === undefined ? '' : `/resourceGroups/${group}`}`;
}

/** Splits the arguments of an ID function at the type, which is the first to hold a `/`. */
function splitAtType(args: readonly Json[], most: number): [before: string[], path: string] {
  const texts = args.map(str);
  const at = texts.findIndex((text) => text.includes('/'));
  const [type = '', ...names] = texts.slice(at);
  if (at < 0 || at > most) failEvaluation('its arguments name no resource type');
  const path = providerPath(
    type,
    names.flatMap((name) => name.split('/')),
  );
  return [
    texts.slice(0, at),
    path ?? failEvaluation(`the type ${type} needs one name for each of its levels, not ${names.join(', ')}`),
  ];
}

const ENVIRONMENT: JsonMap = {
  name: 'AzureCloud',
  portal: 'https://portal.azure.com',
  resourceManager: 'https://management.azure.com/',
  authentication: { loginEndpoint: 'https://login.microsoftonline.com/', tenant: 'common', identityProvider: 'AAD' },
  suffixes: {
    acrLoginServer: '.azurecr.io',
    keyvaultDns: '.vault.azure.net',
    sqlServerHostname: '.database.windows.net',
    storage: 'core.windows.net',
  },
};

const GROUPS = '/providers/Microsoft.Management/managementGroups';

/** The functions that tell where a template is deployed. */
export function scopeFunctions(destination: Destination, contentVersion: Json): Functions {
  const { subscription, group, deployment } = destination;
  return {
    resourcegroup() {
      if (group === undefined) failEvaluation('a deployment to a subscription has no resource group');
      const known = { id: destinationId(destination), name: group, location: REGION, tags: {} };
      return { ...known, type: 'Microsoft.Resources/resourceGroups', properties: { provisioningState: 'Succeeded' } };
    },
    subscription: () => ({
      id: `/subscriptions/${subscription}`,
      subscriptionId: subscription,
      tenantId: TENANT,
      displayName: 'local',
    }),
    tenant: () => ({ id: `/tenants/${TENANT}`, tenantId: TENANT, countryCode: 'US', displayName: 'local' }),
    managementgroup: (name = 'local') => openEnded({ id: `${GROUPS}/${str(name)}`, name }, 'managementGroup'),
    deployer: () => openEnded({ objectId: guid('deployer'), tenantId: TENANT }, 'deployer'),
    deployment: () =>
      openEnded({ name: deployment, location: REGION, properties: { template: { contentVersion } } }, 'deployment'),
    environment: () => openEnded(ENVIRONMENT, 'environment'),
    providers: (namespace) => openEnded({ namespace }, 'providers'),
    pickzones: (_namespace, _type, _location, count = 1, offset = 0) =>
      ['1', '2', '3'].slice(int(offset), int(offset) + int(count)),
    resourceid(...args) {
      const [before, path] = splitAtType(args, 2);
      return destinationId({ subscription: before.at(-2) ?? subscription, group: before.at(-1) ?? group }) + path;
    },
    subscriptionresourceid(...args) {
      const [[given = subscription], path] = splitAtType(args, 1);
      return `/subscriptions/${given}${path.replace(/^\/providers\/Microsoft\.Resources(?=\/resourceGroups\/)/i, '')}`;
    },
    managementgroupresourceid(...args) {
      const [[given = 'local'], path] = splitAtType(args, 1);
      return `${GROUPS}/${given}${path}`;
    },
    tenantresourceid: (...args) => splitAtType(args, 0)[1],
    extensionresourceid: (base, ...args) => str(base) + splitAtType(args, 0)[1],
  };
}
