import type { Provider } from '../contract/provider.js';
import { dialect } from './dialect/index.js';
import { emit } from './emit/index.js';
import { nesting } from './emit/nesting.js';
import { readParameter } from './model/parameters.js';

const STARTER = `t.dynamic('storage_storage_accounts', name, {
  name: t.fn.uniqueString(t.fn.resourceGroup().id, name),
  kind: 'StorageV2',
  sku: { name: 'Standard_LRS' },
  allowBlobPublicAccess: false,
  minimumTlsVersion: 'TLS1_2',
  supportsHttpsTrafficOnly: true,
})`;

export function createProvider(): Provider {
  return {
    name: 'azure',
    starter: STARTER,
    dialect,
    nesting,
    emit,
    parameter: readParameter,
    language: async () => (await import('./model/language.js')).language,
    driver: async (options) => (await import('./driver/index.js')).createDriver(options),
    // Every deployment sends each resource again, and what-if shows what that puts back.
    stackFeatures: ['revertDrift'],
    rehearsal: async () => (await import('./rehearsal/index.js')).createRehearsal(),
    checks: async () => (await import('./checks/index.js')).createChecks(),
    importer: async () => (await import('./importer/index.js')).createImporter(),
    connections: async () => (await import('./connections/index.js')).connect,
  };
}
