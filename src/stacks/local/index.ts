import type { Driver } from '../../providers/contract/driver.js';
import type { ProviderOptions } from '../../providers/contract/provider.js';
import { loadProvider } from '../../providers/index.js';
import { partOf } from '../../providers/neutral/parts.js';
import { LocalDriver } from './driver.js';
import type { ProviderParts } from './rehearse.js';
import { Store } from './store.js';

export interface LocalOptions extends Partial<ProviderOptions> {
  /** The `.sfn-state` folder. It is made by the first change. */
  readonly directory: string;
  notify(message: string): void;
}

/** The local location: it rehearses stacks of any provider on disk, and provisions nothing. */
export function createLocalDriver(options: LocalOptions): Driver {
  const loaded = new Map<string, Promise<ProviderParts>>();
  const partsFor = (name: string): Promise<ProviderParts> => {
    const parts = loaded.get(name) ?? loadParts(name, { schemas: options.schemas ?? [] });
    loaded.set(name, parts);
    return parts;
  };
  return new LocalDriver(new Store(options.directory), partsFor, (message) => options.notify(message));
}

async function loadParts(name: string, options: ProviderOptions): Promise<ProviderParts> {
  const provider = await loadProvider(name, options);
  const [rehearsal, language] = await Promise.all([partOf(provider, 'rehearsal')(), partOf(provider, 'language')()]);
  return { rehearsal, language };
}
