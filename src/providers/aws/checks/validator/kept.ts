// Whether the validator's process is kept for later commands, and how they find it.
import { existsSync, rm, statSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { cacheFolder, today } from '../../../../files/cache.js';
import { packageVersion } from '../../../../files/package-root.js';
import { codeOf, SparkleError } from '../../../../support/errors.js';
import { sha256 } from '../../../../support/sha256.js';
import { validatorVersion } from './engine.js';

const SECONDS_AT_TERMINAL = 300;
/** Node fires a longer timer at once. */
const MOST_SECONDS = 2_000_000;
/** The limit of macOS, which is the lowest. A longer path would be cut short, perhaps to one in another folder. */
const LONGEST_SOCKET_PATH = 103;
const GREETING_MILLISECONDS = 1000;

export interface Keeping {
  /** How long the process may stay idle. */
  readonly seconds: number;
  /** The socket at which it waits. */
  readonly path: string;
}

/** Undefined if the process is to end with this command. A named pipe of Windows cannot be put in a private folder. */
export function keepingFor(program: string): Keeping | undefined {
  const seconds = keepSeconds();
  const folder = seconds > 0 && process.platform !== 'win32' && cacheFolder();
  if (!folder) return undefined;
  // A process that differs in any of these has another socket. The date decides which Lambda runtimes are retired.
  const versions = [packageVersion(), validatorVersion(), process.version];
  const identity = [...versions, program, statSync(program).mtimeMs, process.env.NODE_OPTIONS, today()];
  const path = resolve(folder, `sfn-${sha256(JSON.stringify(identity)).slice(0, 16)}.sock`);
  return Buffer.byteLength(path) <= LONGEST_SOCKET_PATH ? { seconds, path } : undefined;
}

function keepSeconds(): number {
  const { SFN_KEEP_VALIDATOR: given, CI } = process.env;
  // Some CI services run their jobs in a terminal.
  if (!given) return !CI && isatty(0) && isatty(2) ? SECONDS_AT_TERMINAL : 0;
  if (/^\d+$/.test(given)) return Math.min(Number(given), MOST_SECONDS);
  throw new SparkleError({
    message: `SFN_KEEP_VALIDATOR is '${given}', which is not a whole number of seconds`,
    hint: `set it to how long AWS's validator may stay idle, such as ${SECONDS_AT_TERMINAL}, or to 0`,
  });
}

/** Undefined if no process is waiting. If it is dead or frozen, the connection closes and its socket is removed. */
export function connectToKept({ path }: Keeping): Socket | undefined {
  if (!existsSync(path)) return undefined;
  const socket = connect(path);
  const giveUp = (): void => {
    socket.destroy();
    rm(path, () => {});
  };
  const expectGreeting = (): void => {
    if (socket.bytesRead === 0 && !socket.destroyed) giveUp();
  };
  // If this thread was busy meanwhile, the greeting is read between the timer and the immediate.
  socket.on('connect', () => setTimeout(() => setImmediate(expectGreeting), GREETING_MILLISECONDS).unref());
  return socket.on('error', (error) => codeOf(error) === 'ECONNREFUSED' && giveUp());
}
