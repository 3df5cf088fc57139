import { SparkleError } from '../support/errors.js';
import { suggest } from '../support/names.js';
import { own } from '../support/values.js';
import type { Provider, ProviderOptions } from './contract/provider.js';

/** A new provider is one folder and one line here. */
const PROVIDERS: Readonly<Record<string, () => Promise<{ createProvider(options: ProviderOptions): Provider }>>> = {
  aws: () => import('./aws/index.js'),
  azure: () => import('./azure/index.js'),
  google: () => import('./google/index.js'),
  heat: () => import('./heat/index.js'),
};

export const PROVIDER_NAMES: readonly string[] = Object.keys(PROVIDERS);

export async function loadProvider(name: string, options: ProviderOptions = { schemas: [] }): Promise<Provider> {
  const load = own(PROVIDERS, name);
  if (!load) throw new SparkleError({ message: `no provider named '${name}'`, hint: suggest(name, PROVIDER_NAMES) });
  return (await load()).createProvider(options);
}
