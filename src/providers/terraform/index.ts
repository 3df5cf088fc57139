import type { ProviderDefinition, ProviderOptions } from '../contract/provider.js';
import { createDialect } from './dialect/index.js';
import { emit } from './emit/index.js';
import { nesting } from './emit/nesting.js';
import { readVariable } from './model/parameters.js';
import { Catalog } from './model/schema.js';

export function createProvider({ schemas }: ProviderOptions): ProviderDefinition {
  const catalog = new Catalog(schemas);
  return {
    dialect: createDialect(catalog),
    nesting,
    emit: (root, context) => emit(root, context, catalog),
    parameter: readVariable,
    starter: `t.resource(name, 'google_storage_bucket', { name: t.str\`\${name}-\${t.ref('stage')}\`, location: 'US' })`,
    language: async () => (await import('./model/language.js')).language,
    checks: async () => (await import('./checks/index.js')).createChecks(catalog),
    assets: async () => (await import('./emit/assets.js')).assetSupport,
    driver: async (options) => new (await import('./driver/index.js')).TerraformDriver(options),
    // Every plan of Terraform's starts from the real resources.
    stackFeatures: ['revertDrift'],
    ownCommands: (template, folder) => [
      "use a location with 'provider: terraform', or run these commands ('tofu' takes the same):",
      `  sfn print ${template} --output-dir ${folder}`,
      `  terraform -chdir=${folder} init`,
      `  terraform -chdir=${folder} plan       # to see changes and drift; give values with -var NAME=VALUE`,
      `  terraform -chdir=${folder} apply      # to create or update`,
      `  terraform -chdir=${folder} show       # to see resources and outputs`,
      `  terraform -chdir=${folder} destroy    # to delete`,
    ],
  };
}
