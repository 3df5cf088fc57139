import type { QueryOptions } from '../operations/queries.js';
import type { StackOptions } from '../options.js';

/** One message from a function, a container or a state machine. It is other people's text, so escape it to show it. */
export interface LogLine {
  /** An ISO time. */
  readonly time: string;
  /** Its logical name, such as `Child/Api`. For a line in a shared group whose writer is not known, the group's name. */
  readonly resource: string;
  readonly message: string;
}

/** The options of `logs`. */
export interface LogsOptions extends QueryOptions {
  /** Logical names or paths. A nested stack stands for all that is in it. All, if absent. */
  readonly resources?: readonly string[];
  /** A time, or a span such as `30s`, `10m`, `2h` or `7d`. `10m`, if absent. */
  readonly since?: string | Date;
  /** Goes on until the observer's `signal` aborts. The lines then go to `onLog` alone. */
  readonly follow?: boolean;
  onLog?(line: LogLine): void;
}

/** The options of `dev`. The result of each deployment goes to the observer's `onResult`. */
export interface DevOptions extends Omit<StackOptions, 'poll'>, Pick<LogsOptions, 'onLog'> {
  /** Called when these functions, by path, run their new code. */
  onSwap?(paths: readonly string[]): void;
  /** Receives what went wrong with one change, after which the watching goes on. Without it, that is a warning. */
  onFailure?(error: unknown): void;
  /** Called whenever every change has been dealt with. */
  onWatching?(): void;
}
