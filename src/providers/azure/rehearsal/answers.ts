import { createHash } from 'node:crypto';
import { type JsonMap, own } from '../../../support/values.js';
import { derivedStandIn } from '../../../values/stand-ins.js';
import type { Deployment } from '../model/evaluator/deployment.js';
import { destinationId, MANAGEMENT_GROUPS } from '../model/evaluator/destination.js';
import type { BoundFunction } from '../model/evaluator/expressions.js';
import { COMPACT, formatTime } from '../model/evaluator/functions/date-functions.js';
import { type Functions, failEvaluation, int, str } from '../model/evaluator/functions/values.js';
import { field } from '../model/keys.js';
import { openEnded, TENANT } from './made-up.js';

const REGION = 'eastus';
const BASE32 = 'abcdefghijklmnopqrstuvwxyz234567';

/** When a stack is created. A real clock would make every plan show changes. */
const CREATED = Date.parse('2025-01-01T00:00:00Z');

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

/** What makes one deployment of a stack differ from another. */
export interface DeploymentSeeds {
  /** Hex digits that are new at each update, and none at the stack's creation. */
  token(): string;
  /** Hex digits that differ at each call. */
  nextSeed(): string;
}

/** A function that only Azure can answer, with a made-up answer. */
export function madeUpAnswer(name: string, deployment: Deployment, seeds: DeploymentSeeds): BoundFunction | undefined {
  const { destination, template, parent } = deployment;
  const { subscription, group, scope, managementGroup } = destination;
  if (/^list/i.test(name)) return (resource) => derivedStandIn([name.toLowerCase(), resource]);
  const answers: Functions = {
    resourceGroup() {
      if (scope !== 'resourceGroup') failEvaluation(`a deployment to a ${scope} has no resource group`);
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
    managementGroup: (named = managementGroup) =>
      openEnded({ id: `${MANAGEMENT_GROUPS}/${str(named)}`, name: named }, 'managementGroup'),
    deployer: () => openEnded({ objectId: guid('deployer'), tenantId: TENANT }, 'deployer'),
    deployment() {
      const suffix = parent ? '' : seeds.token();
      const properties = { template: { contentVersion: field(template, 'contentVersion') ?? null } };
      return openEnded({ name: destination.deployment + suffix, location: REGION, properties }, 'deployment');
    },
    environment: () => openEnded(ENVIRONMENT, 'environment'),
    providers: (namespace) => openEnded({ namespace }, 'providers'),
    pickZones: (_namespace, _type, _location, count = 1, offset = 0) =>
      ['1', '2', '3'].slice(int(offset), int(offset) + int(count)),
    roleDefinitions(role) {
      const id = guid(`role ${str(role)}`);
      return { id: `/providers/Microsoft.Authorization/roleDefinitions/${id}`, roleDefinitionId: id };
    },
    utcNow: (format = COMPACT) => formatTime(new Date(CREATED + Number(`0x0${seeds.token()}`) * 1000), str(format)),
    newGuid: () => guid(seeds.nextSeed() + seeds.token()),
    guid: (...parts) => guid(parts.map(str).join('-')),
    // Thirteen characters, as Azure's are, but from another hash.
    uniqueString: (...parts) =>
      [...createHash('sha256').update(parts.map(str).join('-')).digest().subarray(0, 13)]
        .map((byte) => BASE32[byte % 32])
        .join(''),
  };
  return own(answers, name);
}

/** A version 5 UUID in the namespace of ARM's `guid()`. */
export function guid(name: string): string {
  const bytes = createHash('sha1').update('11fb06fb712d4ddd98c7e71bbd588830', 'hex').update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
