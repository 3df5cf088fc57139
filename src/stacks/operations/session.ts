import { AsyncLocalStorage } from 'node:async_hooks';
import { Project, type ProjectOptions } from '../../compiler/project.js';
import { Callbacks, type Subject } from '../../config/callbacks.js';
import type { Configuration } from '../../config/load.js';
import { Locations } from '../../config/locations.js';
import type { Settings } from '../../config/settings.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Language } from '../../providers/contract/language.js';
import type { Provider, ProviderOptions } from '../../providers/contract/provider.js';
import type { Bundle, Outline } from '../../providers/contract/templates.js';
import { loadProvider } from '../../providers/index.js';
import { partOf } from '../../providers/neutral/parts.js';
import { Secrets } from '../../values/secrets.js';
import type { Observer } from '../options.js';
import type { StackName } from '../results.js';
import type { Target } from './target.js';

/** The options that hold for every call on one `Stacks` object. */
export interface SessionOptions extends Observer, ProjectOptions {
  /** Replaces the pause between polls. */
  readonly pollMilliseconds?: number;
}

// One for all sessions: Node keeps every instance for good, and each one slows down every promise in the process.
const current = new AsyncLocalStorage<{ readonly session: Session; readonly secrets: Secrets }>();

/** The state that the commands of one run share. */
export class Session {
  readonly settings: Settings;
  readonly locations: Locations;
  readonly callbacks: Callbacks;
  readonly projectOptions: ProjectOptions;
  /** The stacks that a command has named a template for, by location and name. */
  readonly targets = new Map<string, Target>();
  /** The secrets of every stack. Errors are cleaned of them all. */
  private readonly allSecrets = new Secrets();
  private readonly secretsByStack = new Map<string, Secrets>();
  private loaded: Project | undefined;

  constructor(
    readonly configuration: Configuration,
    readonly observer: SessionOptions,
  ) {
    this.settings = configuration.settings;
    this.locations = new Locations(
      configuration,
      observer,
      async (directory, notify) =>
        (await import('../local/index.js')).createLocalDriver({ directory, notify, schemas: await this.schemas() }),
      async (location, name) => (await import('./templates.js')).templatesOf(this, location, name),
    );
    this.callbacks = new Callbacks(configuration);
    this.projectOptions = {
      baseDirectory: observer.baseDirectory ?? this.settings.baseDirectory,
      sparklePack: observer.sparklePack ?? this.settings.sparklePack,
      resourceSchemas: observer.resourceSchemas ?? this.settings.resourceSchemas,
    };
  }

  /** Packs are loaded on first use, because commands that only look at a stack do not need them. */
  get project(): Project {
    this.loaded ??= new Project({ ...this.projectOptions, modules: this.configuration.modules });
    return this.loaded;
  }

  /** Forgets the packs and the user's modules, which may have been edited. */
  reloadProject(): Project {
    this.loaded = new Project(this.projectOptions);
    return this.loaded;
  }

  /** The secrets of the stack that `run` is working on, so that one stack's secret never alters another's data. */
  get secrets(): Secrets {
    const running = current.getStore();
    return running?.session === this ? running.secrets : this.allSecrets;
  }

  /** This session for a look ahead, which asks nothing, reports nothing and runs no callback. */
  silent(): Session {
    const { signal, pollMilliseconds } = this.observer;
    return Object.create(this, {
      observer: { value: { signal, pollMilliseconds } },
      callbacks: { value: new Callbacks({ ...this.configuration, settings: {} }) },
      project: { value: this.project },
      secrets: { value: new Secrets(this.allSecrets) },
    });
  }

  /** A template that a flag names beats that of the configuration. */
  rememberTemplate(target: Target): void {
    const key = JSON.stringify([target.location.name, target.name]);
    if (target.flags.file !== undefined || !this.targets.has(key)) this.targets.set(key, target);
  }

  secretsOf({ name, location }: StackName): Secrets {
    const key = JSON.stringify([location, name]);
    const secrets = this.secretsByStack.get(key) ?? new Secrets(this.allSecrets);
    this.secretsByStack.set(key, secrets);
    return secrets;
  }

  /** Checks the location's account, and then runs a command's work between its callbacks. */
  async run<T>(subject: Subject, work: () => Promise<T>, isFailure?: (result: T) => unknown): Promise<T> {
    const hidden = (error: unknown): Promise<never> => Promise.reject(this.allSecrets.hideIn(error));
    const { stack: name, location } = subject;
    if (location !== undefined) await this.locations.named(location).checkAccount();
    const onStack = (stack: StackName): Promise<T> =>
      current
        .run({ session: this, secrets: this.secretsOf(stack) }, work)
        .finally(() => this.observer.onPhase?.('idle', stack));
    const start = name === undefined || location === undefined ? work : (): Promise<T> => onStack({ name, location });
    return this.callbacks.around(subject, () => start().catch(hidden), isFailure).catch(hidden);
  }

  /** A missing pack is reported when a template is compiled. It must not keep anyone from looking at a stack. */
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

  async language(provider: string): Promise<Language> {
    return partOf(await this.provider(provider), 'language')();
  }

  async outline(provider: string, bundle: Bundle): Promise<Outline> {
    return (await this.language(provider)).outline(bundle);
  }

  async deployedOutline(
    { name, location }: Pick<Target, 'name' | 'location'>,
    { provider }: StackDetails,
  ): Promise<Outline> {
    return this.outline(provider, await (await location.driver()).template(name));
  }
}
