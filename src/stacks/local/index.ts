import type { Driver } from '../../providers/contract/driver.js';
import type { ProviderOptions } from '../../providers/contract/provider.js';
import { loadProvider } from '../../providers/index.js';
import { partOf } from '../../providers/shared/parts.js';
import { LocalDriver } from './driver.js';
import type { Tools } from './rehearse.js';
import { Store } from './store.js';

export interface LocalOptions extends Partial<ProviderOptions> {
  /** The `.sfn-state` folder. It is made by the first change. */
  readonly directory: string;
  notify(message: string): void;
}

/** The local location: it rehearses stacks of any provider on disk, and provisions nothing. */
export function createLocalDriver(options: LocalOptions): Driver {
  const loaded = new Map<string, Promise<Tools>>();
  const toolsFor = (name: string): Promise<Tools> => {
    const tools = loaded.get(name) ?? loadTools(name, { schemas: options.schemas ?? [] });
    loaded.set(name, tools);
    return tools;
  };
  return new LocalDriver(new Store(options.directory), toolsFor, (message) => options.notify(message));
}

async function loadTools(name: string, options: ProviderOptions): Promise<Tools> {
  const provider = await loadProvider(name, options);
  const [rehearsal, outline] = await Promise.all([partOf(provider, 'rehearsal')(), partOf(provider, 'outliner')()]);
  return { rehearsal, outline, equality: (await provider.semantics?.()) ?? {} };
}
