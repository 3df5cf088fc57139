import { SparkleError } from '../support/errors.js';
import { suggest } from '../support/names.js';
import { own } from '../support/values.js';
import type { Provider, ProviderDefinition, ProviderOptions } from './contract/provider.js';
import { neutralParameter } from './neutral/parameters.js';

type Loader = () => Promise<{ createProvider(options: ProviderOptions): ProviderDefinition }>;

/** A new provider is one folder and one line here. */
const PROVIDERS: Readonly<Record<string, Loader>> = {
  aws: () => import('./aws/index.js'),
  azure: () => import('./azure/index.js'),
  google: () => import('./google/index.js'),
  heat: () => import('./heat/index.js'),
  terraform: () => import('./terraform/index.js'),
};

export const PROVIDER_NAMES: readonly string[] = Object.keys(PROVIDERS);

export async function loadProvider(name: string, options: ProviderOptions = { schemas: [] }): Promise<Provider> {
  const load = own(PROVIDERS, name);
  if (!load) throw new SparkleError({ message: `no provider named '${name}'`, hint: suggest(name, PROVIDER_NAMES) });
  return completeProvider(name, (await load()).createProvider(options));
}

/** Fills in the parts that have a default. */
export function completeProvider(name: string, definition: ProviderDefinition): Provider {
  return { name, parameter: neutralParameter, ...definition };
}
