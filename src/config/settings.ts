import type { NestingMode } from '../compiler/nesting/wire.js';
import type { CallbackEntry } from './callback-types.js';
import type { LookupEntry } from './lookup-types.js';

export type Data = Readonly<Record<string, unknown>>;

/** What may be set for all stacks, for one under `stacks`, or by a flag. */
export interface StackSettings {
  /** A template's name or path. */
  readonly file?: string;
  readonly location?: string;
  /** The provider of a portable template. */
  readonly provider?: string;
  readonly compileParameters?: Data;
  readonly applyNesting?: NestingMode;
  /** Values by name; a child's is `Child__Name`. `{ env: 'NAME' }` reads the environment, and `{ lookup }` a store. */
  readonly parameters?: Data;
  readonly parametersFile?: readonly string[];
  /** Stacks whose outputs fill parameters: `STACK` or `LOCATION__STACK`. The last wins. */
  readonly applyStack?: readonly string[];
  /** From `[Stack__]Output` to the parameters that it fills. */
  readonly applyMapping?: Readonly<Record<string, string | readonly string[]>>;
  /** An empty value removes a tag. */
  readonly tags?: Readonly<Record<string, string>>;
  readonly nestingBucket?: string;
  readonly nestingPrefix?: string;
  /** `false` asks the cloud to plan the root stack alone, and compares the nested stacks' templates. */
  readonly nestedChangeSets?: boolean;
  readonly notificationTopics?: readonly string[];
  /** Stops a change or a destroy that has data at risk, until each such resource is named. */
  readonly protectData?: boolean;
  /** Whether the cloud refuses to delete the stack. If absent, it stays as it is. */
  readonly terminationProtection?: boolean;
  /** The ARNs of the alarms that roll a deployment back. If absent, they stay as they are. */
  readonly rollbackAlarms?: readonly string[];
  readonly rollback?: boolean;
  /** Whether the template is checked before it is planned. */
  readonly validate?: boolean;
  readonly strict?: boolean;
  /** The rules of `validate` and `lint` that are not reported. */
  readonly suppress?: readonly string[];
}

/** One of `stacks`. `false` leaves it out of an environment. */
export interface StackEntry extends StackSettings {
  /** The name that it is deployed under. Its key, if absent. */
  readonly name?: string;
  /** Stacks that go first although none of their outputs is applied. */
  readonly dependsOn?: readonly string[];
  readonly environments?: Readonly<Record<string, StackEntry | false>>;
}

/** What a configuration file may set. A key is a flag's name, in either casing. */
export interface Settings extends StackSettings {
  /** The version of this format: 1. */
  readonly formatVersion?: number;
  readonly baseDirectory?: string;
  readonly sparklePack?: readonly string[];
  readonly resourceSchemas?: readonly string[];
  readonly defaults?: boolean;
  readonly yaml?: boolean;
  readonly json?: boolean;
  readonly sparkleDump?: boolean;
  readonly writeToFile?: string;
  readonly outputDir?: string;
  readonly debug?: boolean;
  readonly yes?: boolean;
  readonly poll?: boolean;
  readonly planOnly?: boolean;
  readonly printOnly?: boolean;
  readonly planName?: string;
  readonly concurrency?: number;
  readonly recreateFailed?: boolean;
  /** The overlay of `environments` that applies. */
  readonly env?: string;
  /** The settings of the location that is used when none is named. */
  readonly credentials?: Data;
  readonly locations?: Readonly<Record<string, Data>>;
  readonly callbacks?: Readonly<Record<string, readonly CallbackEntry[]>>;
  /** Your own lookups, by the name that a parameter's value gives as `lookup`. */
  readonly lookups?: Readonly<Record<string, LookupEntry>>;
  readonly stacks?: Readonly<Record<string, StackEntry | false>>;
  readonly environments?: Readonly<Record<string, Settings>>;
}

/** `paths` are relative to the file that names them; `packs` are too, unless they name a module. */
export type PlainKind = 'text' | 'number' | 'boolean' | 'path' | 'list' | 'paths' | 'packs';
export type PairKind = 'pairs' | 'tags' | 'mappings';
export type SettingKind =
  PlainKind | PairKind | 'credentials' | 'locations' | 'callbacks' | 'lookups' | 'stacks' | 'environments' | 'variants';

export const STACK_KINDS: Readonly<Record<keyof StackSettings, SettingKind>> = {
  file: 'text',
  location: 'text',
  provider: 'text',
  compileParameters: 'pairs',
  applyNesting: 'text',
  parameters: 'pairs',
  parametersFile: 'paths',
  applyStack: 'list',
  applyMapping: 'mappings',
  tags: 'tags',
  nestingBucket: 'text',
  nestingPrefix: 'text',
  nestedChangeSets: 'boolean',
  notificationTopics: 'list',
  protectData: 'boolean',
  terminationProtection: 'boolean',
  rollbackAlarms: 'list',
  rollback: 'boolean',
  validate: 'boolean',
  strict: 'boolean',
  suppress: 'list',
};

export const ENTRY_KINDS: Readonly<Record<keyof StackEntry, SettingKind>> = {
  ...STACK_KINDS,
  name: 'text',
  dependsOn: 'list',
  environments: 'variants',
};

export const SETTING_KINDS: Readonly<Record<keyof Settings, SettingKind>> = {
  ...STACK_KINDS,
  formatVersion: 'number',
  baseDirectory: 'path',
  sparklePack: 'packs',
  resourceSchemas: 'paths',
  defaults: 'boolean',
  yaml: 'boolean',
  json: 'boolean',
  sparkleDump: 'boolean',
  writeToFile: 'path',
  outputDir: 'path',
  debug: 'boolean',
  yes: 'boolean',
  poll: 'boolean',
  planOnly: 'boolean',
  printOnly: 'boolean',
  planName: 'text',
  concurrency: 'number',
  recreateFailed: 'boolean',
  env: 'text',
  credentials: 'credentials',
  locations: 'locations',
  callbacks: 'callbacks',
  lookups: 'lookups',
  stacks: 'stacks',
  environments: 'environments',
};
