import type { Provider, ProviderOptions } from '../contract/provider.js';
import { createDialect } from './dialect/index.js';
import { emit } from './emit/index.js';
import { prepareKeptNames } from './emit/kept-names.js';
import { nesting } from './emit/nesting.js';
import { createCatalog } from './model/catalog/index.js';
import { readParameter } from './model/parameters.js';

export function createProvider({ schemas }: ProviderOptions): Provider {
  const catalog = createCatalog(schemas);
  return {
    name: 'aws',
    dialect: createDialect(catalog),
    nesting,
    starter: "t.dynamic('s3_bucket', name, { versioningConfiguration: { status: 'Enabled' } })",
    emit: (root, context) => emit(root, context, catalog),
    parameter: readParameter,
    prepareKeptNames,
    language: async () => (await import('./model/language.js')).createLanguage(catalog),
    driver: async (options) => (await import('./driver/index.js')).createDriver(options),
    stackFeatures: ['terminationProtection', 'rollbackAlarms', 'revertDrift', 'express'],
    rehearsal: async () => (await import('./rehearsal/index.js')).createRehearsal(catalog),
    checks: async () => (await import('./checks/index.js')).createChecks(catalog, schemas),
    importer: async () => (await import('./importer/index.js')).createImporter(catalog),
    assets: async () => (await import('./model/assets/index.js')).assetSupport,
    connections: async () => (await import('./connections/index.js')).createConnector(catalog),
  };
}
