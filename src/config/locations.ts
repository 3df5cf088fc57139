import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DEFAULT_PROVIDER } from '../dsl/definitions/definitions.js';
import { writeAtomically } from '../files/write.js';
import type { CloudIdentity, Driver, DriverOptions, ProjectAccess } from '../providers/contract/driver.js';
import type { Bundle } from '../providers/contract/templates.js';
import { loadProvider, PROVIDER_NAMES } from '../providers/index.js';
import { partOf } from '../providers/neutral/parts.js';
import { SparkleError } from '../support/errors.js';
import { fold, lowerName, suggest } from '../support/names.js';
import { once } from '../support/once.js';
import { isMap, type Json, type JsonMap, own } from '../support/values.js';
import { checkAccount } from './account.js';
import { fromEnvironment } from './environment-value.js';
import type { Configuration } from './load.js';
import type { Data } from './settings.js';

export const LOCAL = 'local';
export const STATE_FOLDER = '.sfn-state';

/**
 * A configured location of one of these names has that provider. The list never grows: a configuration may already
 * use a newer provider's name for a location of its own.
 */
export const RESERVED_NAMES = [LOCAL, 'aws', 'azure', 'google'];

/** The settings that every location may have, and that no driver reads. */
export const SHARED_SETTINGS = [
  'nestingBucket',
  'nestingPrefix',
  'account',
  'protectData',
  'development',
  'express',
].map(fold);

export interface Location {
  readonly name: string;
  /** Absent for a rehearsal, which takes stacks of any provider. */
  readonly provider?: string;
  /** The flags that lead to it, for a command in a hint. */
  readonly flags: string;
  /** Its settings, with camelCase keys. It reads the environment, so it is asked only when the location is used. */
  settings(): JsonMap;
  /** Its `protect_data`, if it has one. */
  readonly protectData?: boolean | 'all';
  /** Whether `sfn dev` may change its functions' code. */
  readonly isDevelopment?: boolean;
  /** Its `express`, if it has one. */
  readonly express?: boolean;
  /** Checks the account first. */
  driver(): Promise<Driver>;
  /** Where the credentials lead, as far as the cloud says. Empty for a rehearsal. */
  identity(): Promise<CloudIdentity>;
  /** Fails if the location names an `account` and the credentials are for another. Otherwise it calls no cloud. */
  checkAccount(): Promise<void>;
}

interface ConnectionOptions extends Pick<DriverOptions, 'askSecret' | 'pollMilliseconds'> {
  onNotice?(message: string): void;
}

/** The configuration's locations, `local`, and one for each provider that has that name and uses `credentials`. */
export class Locations {
  private readonly opened = new Map<string, Location>();

  constructor(
    private readonly configuration: Configuration,
    private readonly observer: ConnectionOptions,
    private readonly localDriver: (directory: string, notify: DriverOptions['notify']) => Promise<Driver>,
    private readonly templates: (location: string, stack?: string) => Promise<Bundle[]>,
  ) {}

  get names(): string[] {
    return [...new Set([...Object.keys(this.configuration.settings.locations ?? {}), LOCAL, ...PROVIDER_NAMES])];
  }

  /** The provider of a command that has neither a location nor a template. */
  get usualProvider(): string {
    return (
      this.providerIn(this.configuration.settings.credentials ?? {}, 'credentials', PROVIDER_NAMES) ?? DEFAULT_PROVIDER
    );
  }

  named(name: string): Location {
    const location = this.opened.get(name) ?? this.open(name);
    this.opened.set(name, location);
    return location;
  }

  private open(name: string): Location {
    if (!this.names.includes(name)) {
      throw new SparkleError({ message: `no location named '${name}'`, hint: suggest(name, this.names) });
    }
    const written = own(this.configuration.settings.locations ?? {}, name);
    const builtIn = !written || RESERVED_NAMES.includes(name);
    const choices = builtIn ? [name] : [...PROVIDER_NAMES, LOCAL];
    const provider =
      this.providerIn(written ?? {}, `the location '${name}'`, choices) ?? (builtIn ? name : DEFAULT_PROVIDER);
    const declared = (): Data => written ?? (provider === LOCAL ? {} : this.credentialsFor(provider));
    const settings = (): JsonMap => resolved(declared(), name);
    const { env } = this.configuration.settings;
    const flags = `--location ${name}${env === undefined ? '' : ` --env ${env}`}`;
    const notify = (message: string): void => this.observer.onNotice?.(message);
    const connect = async (): Promise<Driver> => {
      if (provider === LOCAL) {
        const directory = join(
          this.configuration.folder,
          STATE_FOLDER,
          ...(name === LOCAL ? [] : ['locations', fileName(name)]),
        );
        return this.localDriver(directory, notify);
      }
      const { askSecret, pollMilliseconds } = this.observer;
      const forDriver = Object.entries(settings()).filter(([key]) => !SHARED_SETTINGS.includes(fold(key)));
      const createDriver = partOf(await loadProvider(provider), 'driver');
      return createDriver({
        location: name,
        locationFlags: flags,
        settings: Object.fromEntries(forDriver),
        notify,
        askSecret,
        pollMilliseconds,
        project: this.projectFor(name),
      });
    };
    const connection = once(connect);
    const askIdentity = once(async () => (await (await connection()).identity?.()) ?? {});
    const guard = async (): Promise<void> => {
      const spellings = provider === LOCAL ? [] : ['account', `${provider}_account`];
      const expected = spellings.map((key) => settingIn(declared(), key)).find((value) => value !== undefined);
      if (expected !== undefined) await checkAccount(name, expected, askIdentity);
    };
    return {
      name,
      flags,
      provider: provider === LOCAL ? undefined : provider,
      protectData: choiceIn(declared(), name, 'protect_data', [true, false, 'all'] as const),
      isDevelopment: choiceIn(declared(), name, 'development', [true, false]),
      express: choiceIn(declared(), name, 'express', [true, false]),
      settings,
      driver: () => guard().then(connection),
      // It only fills a heading, so a cloud that will not say is no reason to fail.
      identity: () => askIdentity().catch(() => ({})),
      checkAccount: guard,
    };
  }

  private projectFor(location: string): ProjectAccess {
    const { folder } = this.configuration;
    return {
      folder,
      disposableFolder: join(folder, STATE_FOLDER),
      workFolder: () => join(ignoredStateFolder(folder), 'work', fileName(location)),
      templates: (stack) => this.templates(location, stack),
    };
  }

  private providerIn(settings: Data, what: string, choices: readonly string[]): string | undefined {
    const provider = settingIn(settings, 'provider');
    if (provider === undefined || choices.includes(provider as string)) return provider as string | undefined;
    throw new SparkleError({
      message: `${what} cannot have the provider '${provider}'`,
      hint: `use ${choices.join(' or ')}`,
    });
  }

  /** A key is a provider's own if it starts with its name. The others go to `credentials.provider`, or else to any. */
  private credentialsFor(provider: string): Data {
    const { credentials = {} } = this.configuration.settings;
    const defaultOwner = this.providerIn(credentials, 'credentials', PROVIDER_NAMES) ?? provider;
    const kept = Object.entries(credentials).flatMap(([key, value]): [string, unknown][] => {
      if ((PROVIDER_NAMES.find((name) => fold(key).startsWith(name)) ?? defaultOwner) !== provider) return [];
      return fold(key) === provider && isMap(value) ? Object.entries(value) : [[key, value]];
    });
    return Object.fromEntries(kept);
  }
}

function settingIn(settings: Data, name: string): unknown {
  return Object.entries(settings).find(([key]) => fold(key) === fold(name))?.[1];
}

function choiceIn<T>(settings: Data, location: string, key: string, choices: readonly T[]): T | undefined {
  const value = (settingIn(settings, key) ?? undefined) as T | undefined;
  if (value === undefined || choices.includes(value)) return value;
  throw new SparkleError({
    message: `location '${location}': '${key}' cannot be ${JSON.stringify(value)}`,
    hint: `use ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`,
  });
}

/** Gives the state folder of a project, once Git is told to ignore it. */
export function ignoredStateFolder(project: string): string {
  const ignore = join(project, STATE_FOLDER, '.gitignore');
  if (!existsSync(ignore)) writeAtomically(ignore, '*\n');
  return dirname(ignore);
}

/** Escapes any text so that it is a safe file name. */
export function fileName(text: string): string {
  return encodeURIComponent(text).replace(/^\.|\*/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

function resolved(settings: Data, location: string): JsonMap {
  const entries = Object.entries(settings).map(([key, value]): [string, Json] => [
    lowerName(key.replaceAll('-', '_')),
    fromEnvironment(value, `'${key}' of the location '${location}'`) as Json,
  ]);
  return Object.fromEntries(entries.filter(([key, value]) => fold(key) !== 'provider' && value !== undefined));
}
