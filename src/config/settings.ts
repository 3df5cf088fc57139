import type { NestingMode } from '../compiler/nesting/wire.js';
import type { CallbackEntry } from './callback-types.js';
import type { LookupEntry } from './lookup-types.js';

/** A map of names to any values. */
export type Data = Readonly<Record<string, unknown>>;

/** What may be set for all stacks, for one under `stacks`, or by a flag. */
export interface StackSettings {
  /** A template's name or path. */
  readonly file?: string;
  /** Where the stack lives: a key of `locations`, a provider's name, or `local` for a rehearsal. */
  readonly location?: string;
  /** The provider of a portable template. */
  readonly provider?: string;
  /** Compile-time values by name. A child's is written `Child__name`. */
  readonly compileParameters?: Data;
  /** Files of compile-time values, which beat `compileParameters`. They are merged deeply, and the last wins. */
  readonly compileParametersFile?: readonly string[];
  /** How the parameters of nested stacks are filled. The default is `deep`. */
  readonly applyNesting?: NestingMode;
  /** Values by name; a child's is `Child__Name`. `{ env: 'NAME' }` reads the environment, and `{ lookup }` a store. */
  readonly parameters?: Data;
  /** Files of parameter values. The last one wins. */
  readonly parametersFile?: readonly string[];
  /** Stacks whose outputs fill parameters: `STACK` or `LOCATION__STACK`. The last wins. */
  readonly applyStack?: readonly string[];
  /** Maps an applied output, as `[Stack__]Output`, to the parameters that it fills. */
  readonly applyMapping?: Readonly<Record<string, string | readonly string[]>>;
  /** The stack's tags. An empty value removes a tag. */
  readonly tags?: Readonly<Record<string, string>>;
  /** The S3 bucket for assets, and for nested and large templates. */
  readonly nestingBucket?: string;
  /** The folder in the nesting bucket. */
  readonly nestingPrefix?: string;
  /** `false` asks the cloud to plan the root stack alone, and compares the nested stacks' templates. */
  readonly nestedChangeSets?: boolean;
  /** The ARNs of the topics that receive the stack's events. */
  readonly notificationTopics?: readonly string[];
  /** Stops a change or a destroy that has data at risk, until each such resource is named. `all` also stops one that leaves data behind. */
  readonly protectData?: boolean | 'all';
  /** Whether the cloud refuses to delete the stack. If absent, it stays as it is. */
  readonly terminationProtection?: boolean;
  /** The ARNs of the alarms that roll a deployment back. If absent, they stay as they are. */
  readonly rollbackAlarms?: readonly string[];
  /** `false` leaves a failed operation as it is, and does not undo it. */
  readonly rollback?: boolean;
  /** Ends an operation once its resources are configured, before they are ready. */
  readonly express?: boolean;
  /** Whether the template is checked before it is planned. */
  readonly validate?: boolean;
  /** Whether warnings fail a check too. */
  readonly strict?: boolean;
  /** The rules of `validate` and `lint` that are not reported. */
  readonly suppress?: readonly string[];
}

/** One of `stacks`. `false` leaves it out of an environment. */
export interface StackEntry extends StackSettings {
  /** The name that the stack is deployed under. The default is its key. */
  readonly name?: string;
  /** Stacks that go first although none of their outputs is applied. */
  readonly dependsOn?: readonly string[];
  /** What each environment changes for this stack. `false` leaves the stack out. */
  readonly environments?: Readonly<Record<string, StackEntry | false>>;
}

/** What a configuration file may set. A key is a flag's name, in either casing. */
export interface Settings extends StackSettings {
  /** The version of this format: 1. */
  readonly formatVersion?: number;
  /** The folder that holds `sparkleformation/`. */
  readonly baseDirectory?: string;
  /** The packs to use, as modules or folders. A later one is layered over an earlier one. */
  readonly sparklePack?: readonly string[];
  /** Files that describe third-party resource types, or Terraform providers. */
  readonly resourceSchemas?: readonly string[];
  /** Takes default values without asking. */
  readonly defaults?: boolean;
  /** Prints templates as YAML. */
  readonly yaml?: boolean;
  /** Prints JSON. */
  readonly json?: boolean;
  /** Prints a template in its logical form, with every resource under its logical name. */
  readonly sparkleDump?: boolean;
  /** The file to write to, instead of standard output. */
  readonly writeToFile?: string;
  /** The folder to write the deployable files to. */
  readonly outputDir?: string;
  /** Shows stack traces. */
  readonly debug?: boolean;
  /** Goes ahead without asking. */
  readonly yes?: boolean;
  /** `false` starts an operation, and does not wait for it. */
  readonly poll?: boolean;
  /** Shows the plan, and changes nothing. */
  readonly planOnly?: boolean;
  /** Prints the template that would be sent, and changes nothing. */
  readonly printOnly?: boolean;
  /** The name that `plan` saves its plan under, and that `realize` reads. */
  readonly planName?: string;
  /** How many stacks are deployed at once. The default is 4. */
  readonly concurrency?: number;
  /** Lets `deploy` destroy and create again a stack whose creation was rolled back. */
  readonly recreateFailed?: boolean;
  /** The key of `environments` that applies. */
  readonly env?: string;
  /** The settings of the location that is used when none is named. */
  readonly credentials?: Data;
  /** The places where stacks live, by name. Each has a provider and that provider's settings. */
  readonly locations?: Readonly<Record<string, Data>>;
  /** Your own code to run at fixed points of a command, such as `before_create`. */
  readonly callbacks?: Readonly<Record<string, readonly CallbackEntry[]>>;
  /** Your own lookups, by the name that a parameter's value gives as `lookup`. */
  readonly lookups?: Readonly<Record<string, LookupEntry>>;
  /** The stacks that `sfn deploy` creates or updates, by key. */
  readonly stacks?: Readonly<Record<string, StackEntry | false>>;
  /** Named sets of changes to these settings, of which `--env` chooses one. */
  readonly environments?: Readonly<Record<string, Settings>>;
}

/** `paths` are relative to the file that names them; `packs` are too, unless they name a module. */
export type PlainKind = 'text' | 'number' | 'boolean' | 'protection' | 'path' | 'list' | 'paths' | 'packs';
export type PairKind = 'pairs' | 'tags' | 'mappings';
export type SettingKind =
  PlainKind | PairKind | 'credentials' | 'locations' | 'callbacks' | 'lookups' | 'stacks' | 'environments' | 'variants';

export const STACK_KINDS: Readonly<Record<keyof StackSettings, SettingKind>> = {
  file: 'text',
  location: 'text',
  provider: 'text',
  compileParameters: 'pairs',
  compileParametersFile: 'paths',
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
  protectData: 'protection',
  terminationProtection: 'boolean',
  rollbackAlarms: 'list',
  rollback: 'boolean',
  express: 'boolean',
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
