import type { DriverOptions } from '../../../contract/driver.js';
import {
  checkTokenEndpoint,
  readLocation,
  refuseLocation,
  type Vocabulary,
} from '../../../shared/location-settings.js';

/** Each setting with its other names, among them those of Ruby's sfn, less their `azure_`. */
const NAMES = {
  subscription: ['subscriptionId'],
  resourceGroup: [],
  region: [],
  scope: [],
  createResourceGroup: [],
  actionOnUnmanage: [],
  denySettings: [],
  bypassStackOutOfSyncError: [],
  tenant: ['tenantId'],
  clientId: [],
  clientSecret: [],
  accessToken: [],
  endpoint: ['resource'],
  authorityHost: ['loginUrl'],
} as const;

type Name = keyof typeof NAMES;

const CHOICES: Partial<Record<Name, readonly string[]>> = {
  scope: ['resourceGroup', 'subscription'],
  createResourceGroup: ['true', 'false'],
  bypassStackOutOfSyncError: ['true', 'false'],
  actionOnUnmanage: ['deleteResources', 'deleteAll', 'detachAll'],
  denySettings: ['none', 'denyDelete', 'denyWriteAndDelete'],
};

export const VOCABULARY: Vocabulary<Name> = {
  cloud: 'Azure',
  names: NAMES,
  choices: CHOICES,
  foreign: /^(account$|aws|google)/,
};

/** `resourceGroup` is absent exactly when stacks live in the subscription itself. */
export type Settings = Partial<Record<Name, string>> & { readonly subscription: string; readonly endpoint: string };

export function readSettings(options: DriverOptions): Settings {
  const refuse = (message: string, hint?: string): never => refuseLocation(options, message, hint);
  const read = readLocation(options, VOCABULARY);
  const rehearse = 'to rehearse with no account, use --location local';
  const subscription =
    read.subscription ??
    (process.env.AZURE_SUBSCRIPTION_ID ||
      refuse(
        'no Azure subscription is set',
        `set 'subscription' for the location, or AZURE_SUBSCRIPTION_ID; ${rehearse}`,
      ));
  if (read.scope !== 'subscription') {
    read.resourceGroup ??=
      process.env.AZURE_RESOURCE_GROUP ||
      refuse('no resource group is set', `set 'resourceGroup' for the location, or AZURE_RESOURCE_GROUP; ${rehearse}`);
    if (!/^[-\p{L}\p{N}_.()]{1,90}(?<!\.)$/u.test(read.resourceGroup))
      refuse(`'${read.resourceGroup}' is not a resource group's name`);
  } else if (read.resourceGroup) refuse("'resourceGroup' cannot be set where 'scope' is subscription");
  if (!read.region && (read.scope === 'subscription' || read.createResourceGroup === 'true')) {
    refuse(
      `'${read.scope === 'subscription' ? 'scope' : 'createResourceGroup'}' needs 'region' as well`,
      'for example westeurope',
    );
  }
  if (read.clientSecret && !(read.clientId && read.tenant))
    refuse("'clientSecret' needs 'clientId' and 'tenant' as well");
  const endpoint = (read.endpoint ?? 'https://management.azure.com').replace(/\/+$/, '');
  checkTokenEndpoint(options, endpoint);
  return { ...read, subscription, endpoint };
}
