import { asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { field } from '../model/keys.js';
import { parseId } from '../model/resource-ids.js';
import { guid } from './answers.js';
import { openEnded, TENANT } from './made-up.js';

const endpoints = (name: string): JsonMap =>
  Object.fromEntries(
    ['blob', 'queue', 'table', 'file', 'dfs'].map((kind) => [kind, `https://${name}.${kind}.core.windows.net/`]),
  );

/** Read-only properties that follow from a resource's name, by lower-case type. */
const DERIVED: Readonly<Record<string, (name: string, id: string) => JsonMap>> = {
  'microsoft.storage/storageaccounts': (name) => ({ primaryEndpoints: endpoints(name) }),
  'microsoft.web/sites': (name) => ({ defaultHostName: `${name}.azurewebsites.net` }),
  'microsoft.keyvault/vaults': (name) => ({ vaultUri: `https://${name}.vault.azure.net/` }),
  'microsoft.containerregistry/registries': (name) => ({ loginServer: `${name}.azurecr.io` }),
  'microsoft.sql/servers': (name) => ({ fullyQualifiedDomainName: `${name}.database.windows.net` }),
  'microsoft.cache/redis': (name) => ({ hostName: `${name}.redis.cache.windows.net`, port: 6379, sslPort: 6380 }),
  'microsoft.documentdb/databaseaccounts': (name) => ({ documentEndpoint: `https://${name}.documents.azure.com:443/` }),
  'microsoft.servicebus/namespaces': (name) => ({ serviceBusEndpoint: `https://${name}.servicebus.windows.net:443/` }),
  'microsoft.managedidentity/userassignedidentities': (_, id) => ({ ...principal(id), clientId: guid(`${id} client`) }),
};

function principal(id: string): JsonMap {
  return { principalId: guid(id), tenantId: TENANT };
}

/** What `reference()` gives for a resource that was deployed with this definition. */
export function stateOf(id: string, definition: JsonMap, full: boolean): Json {
  const { type, name } = parseId(id);
  const derived = own(DERIVED, type.toLowerCase())?.(name.toLowerCase(), id);
  // Azure fills in a property that is sent as null.
  const sent = Object.entries(asMap(field(definition, 'properties'))).filter(([, value]) => value !== null);
  const properties = { provisioningState: 'Succeeded', ...derived, ...Object.fromEntries(sent) };
  const identity = { ...principal(id), ...asMap(field(definition, 'identity')) };
  return openEnded(full ? { ...definition, resourceId: id, identity, properties } : properties, name);
}
