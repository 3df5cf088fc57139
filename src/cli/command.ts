import type { Configuration } from '../config/load.js';
import type { Settings } from '../config/settings.js';

/** A flag as plain data, which help, completion and the command reference are all made from. */
export interface Flag {
  /** Such as `-f, --file <template>`. */
  readonly flags: string;
  readonly description: string;
  /** Another long spelling, such as `--parameter`. */
  readonly alias?: string;
  /** It may be given several times, and its value is a list. */
  readonly repeat?: boolean;
  /** A repeated `Name:value`. Its texts arrive in `pairs`, as only the command knows where to split them. */
  readonly pairs?: boolean;
  readonly choices?: readonly string[];
}

export interface Invocation {
  /** The command's name. */
  readonly command: string;
  readonly args: readonly string[];
  /** The flags that were typed, by their camelCase names. */
  readonly flags: Readonly<Record<string, unknown>>;
  /** The texts of each `pairs` flag that was typed. */
  readonly pairs: Readonly<Record<string, readonly string[] | undefined>>;
  /** The configuration's settings, with the flags that are also settings on top. */
  readonly settings: Settings;
  readonly configuration: Configuration;
}

export interface CommandSpec {
  /** Such as `[template]`, `<stack>` or `[stacks...]`. */
  readonly arguments?: string;
  readonly summary: string;
  readonly flags: readonly Flag[];
  readonly examples: readonly string[];
  /** It reads no configuration file. */
  readonly standalone?: boolean;
  /** Gives the exit status; nothing means 0. A failure is thrown, as a `SparkleError`. */
  run(invocation: Invocation): Promise<number | undefined>;
}

/** Commands by name. Only the one that runs is loaded. */
export type Commands = Readonly<Record<string, () => Promise<{ command: CommandSpec }>>>;
