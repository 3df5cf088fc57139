import { Project, type ProjectOptions } from '../../compiler/project.js';
import { Callbacks, type Subject } from '../../config/callbacks.js';
import type { Configuration } from '../../config/load.js';
import { Locations } from '../../config/locations.js';
import type { Settings } from '../../config/settings.js';
import type { Bundle, Outline, Provider, ProviderOptions } from '../../providers/contract/provider.js';
import { loadProvider } from '../../providers/index.js';
import { partOf } from '../../providers/shared/parts.js';
import { Secrets } from '../../providers/shared/secrets.js';
import type { Observer } from '../options.js';

export interface SessionOptions extends Observer, ProjectOptions {
  /** Replaces the pause between polls. */
  readonly pollMilliseconds?: number;
}

/** What all the work of one run shares. */
export class Session {
  readonly settings: Settings;
  readonly locations: Locations;
  readonly callbacks: Callbacks;
  readonly secrets: Secrets = new Secrets();
  readonly projectOptions: ProjectOptions;
  private loaded: Project | undefined;

  constructor(
    readonly configuration: Configuration,
    readonly observer: SessionOptions,
  ) {
    this.settings = configuration.settings;
    this.locations = new Locations(configuration, observer, async (directory, notify) =>
      (await import('../local/index.js')).createLocalDriver({ directory, notify, schemas: await this.schemas() }),
    );
    this.callbacks = new Callbacks(configuration);
    this.projectOptions = {
      baseDirectory: observer.baseDirectory ?? this.settings.baseDirectory,
      sparklePack: observer.sparklePack ?? this.settings.sparklePack,
      resourceSchemas: observer.resourceSchemas ?? this.settings.resourceSchemas,
    };
  }

  /** Looking at a stack needs no packs, so they are found only when a template is. */
  get project(): Project {
    this.loaded ??= new Project(this.projectOptions);
    return this.loaded;
  }

  /** Runs a command's work between its callbacks. */
  run<T>(subject: Subject, work: () => Promise<T>, isFailure?: (result: T) => unknown): Promise<T> {
    const hidden = (error: unknown): Promise<never> => Promise.reject(this.secrets.hideIn(error));
    const { stack: name, location } = subject;
    const idle = (): void => {
      if (name !== undefined && location !== undefined) this.observer.onPhase?.('idle', { name, location });
    };
    return this.callbacks.around(subject, () => work().finally(idle).catch(hidden), isFailure).catch(hidden);
  }

  /** A pack that is missing is told by a compile, and must not keep anyone from looking at a stack. */
  private async schemas(): Promise<ProviderOptions['schemas']> {
    try {
      return await this.project.schemas();
    } catch {
      return [];
    }
  }

  async provider(name: string): Promise<Provider> {
    return this.loaded?.provider(name) ?? loadProvider(name);
  }

  async outline(provider: string, bundle: Bundle): Promise<Outline> {
    return (await partOf(await this.provider(provider), 'outliner')())(bundle);
  }
}
