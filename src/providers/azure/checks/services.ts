import { type JsonMap, own } from '../../../support/values.js';

/**
 * Keys that the commonest services need in every API version, each with a value for examples. The catalog does not mark
 * most of them as required. By type, in lower case.
 */
const REQUIRED: Readonly<Record<string, JsonMap>> = {
  'microsoft.storage/storageaccounts': { sku: { name: 'Standard_LRS' }, kind: 'StorageV2' },
  'microsoft.keyvault/vaults': { tenantId: '', sku: { family: 'A', name: 'standard' } },
  'microsoft.containerregistry/registries': { sku: { name: 'Basic' } },
  'microsoft.documentdb/databaseaccounts': { databaseAccountOfferType: 'Standard', locations: [{ locationName: '' }] },
  'microsoft.network/virtualnetworks': { addressSpace: { addressPrefixes: ['10.0.0.0/16'] } },
  'microsoft.network/networkinterfaces': { ipConfigurations: [{ name: 'main', properties: { subnet: { id: '' } } }] },
  'microsoft.compute/virtualmachines': {
    hardwareProfile: { vmSize: 'Standard_B2s' },
    storageProfile: {},
    networkProfile: {},
  },
  'microsoft.resources/deployments': { mode: 'Incremental' },
};

export function alwaysRequired(type: string): JsonMap {
  return own(REQUIRED, type.toLowerCase()) ?? {};
}
