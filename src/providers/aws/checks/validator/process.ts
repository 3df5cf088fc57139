// AWS's validator takes seconds to start and blocks its thread, and a process that has loaded it is slow to exit.
// So all checks share one other process: a child, or one that an earlier command has kept. See child.ts for its side.
import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { packagePath } from '../../../../files/package-root.js';
import { runValidator, type ValidatorInput, type ValidatorOutput } from './engine.js';
import { connectToKept, keepingFor } from './kept.js';
import { onMessage, type Reply, sendMessage } from './messages.js';
import { spawnValidator } from './spawn.js';

/** How long one run may take before it counts as a hang. */
const TIMEOUT_SECONDS = 120;

interface Connection {
  readonly socket: Socket;
  readonly keepSeconds: number;
  /** Takes the answer to the input that was last sent, or undefined if another process must be asked. */
  onAnswer?: (output: ValidatorOutput | undefined) => void;
}

let current: Connection | undefined;
/** A kept process gets one chance. After that, this command starts its own. */
let triesKept = true;
/** The end of the last input's run, unless all have ended. */
let queue: Promise<void> | undefined;

/** Runs the validator in its process, one input at a time. A crash or a hang is a failure of that input alone. */
export function runInChild(input: ValidatorInput): Promise<ValidatorOutput> {
  // The first is sent at once, so that the validator works while our own rules do.
  const output = queue ? queue.then(() => send(input)) : send(input);
  const ended: Promise<void> = Promise.allSettled([output]).then(() => {
    if (queue === ended) queue = undefined;
  });
  queue = ended;
  return output;
}

/** Starts the process and its engine ahead of the first input. This does not keep Node running. */
export function startChild(engine: ValidatorInput['engine']): void {
  if (current) return;
  current = open();
  if (current) sendMessage(current.socket, { engine, keepSeconds: current.keepSeconds });
}

async function send(input: ValidatorInput): Promise<ValidatorOutput> {
  current ??= open();
  const connection = current;
  if (!connection) return runValidator(input);
  const hang = (): void => close(connection, `it gave no answer in ${TIMEOUT_SECONDS} seconds`);
  // This timer is also what keeps Node running until the answer comes.
  const timer = setTimeout(hang, TIMEOUT_SECONDS * 1000);
  const output = await new Promise<ValidatorOutput | undefined>((resolve) => {
    connection.onAnswer = resolve;
    sendMessage(connection.socket, { ...input, keepSeconds: connection.keepSeconds });
  });
  clearTimeout(timer);
  return output ?? send(input);
}

/** Undefined where there can be no child process: under Node's permission model, or in someone else's bundle. */
function open(): Connection | undefined {
  const program = packagePath('dist', 'validator.cjs');
  if ('permission' in process || !existsSync(program)) return undefined;
  const keeping = keepingFor(program);
  const kept = keeping && triesKept ? connectToKept(keeping) : undefined;
  triesKept = false;
  const socket =
    kept?.on('close', () => close(connection)) ??
    spawnValidator(program, keeping?.path, (failure) => close(connection, failure));
  if (!socket) return undefined;
  const connection: Connection = { socket: socket.unref(), keepSeconds: keeping?.seconds ?? 0 };
  onMessage<Reply>(socket, (reply) => {
    if (!('pid' in reply)) connection.onAnswer?.(reply);
  });
  return connection;
}

/** Closing the socket ends a process that is still checking. Without a `failure`, the input is sent to a new one. */
function close(connection: Connection, failure?: string): void {
  if (current === connection) current = undefined;
  connection.socket.destroy();
  connection.onAnswer?.(failure === undefined ? undefined : { failure: 'run', reason: failure });
}
