// AWS's validator takes seconds to start and blocks its thread, and a process that has loaded it is slow to exit.
// So it runs in a child process, which is shared by all checks and is killed when this process ends.
import { type ChildProcess, fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { packagePath } from '../../../../files/package-root.js';
import { runValidator, TIMEOUT_SECONDS, type ValidatorInput, type ValidatorOutput } from './engine.js';

/** Optimising the WebAssembly takes more processor time and memory than it saves. */
const V8_FLAGS = ['--no-wasm-tier-up', '--no-wasm-dynamic-tiering', '--wasm-lazy-validation'];
/** Node's exit status for a flag that it does not know. */
const UNKNOWN_FLAG = 9;

let child: ChildProcess | undefined;
let execArgv = V8_FLAGS;
let queue: Promise<unknown> = Promise.resolve();

/** Runs the validator in its process, one input at a time. A crash or a hang is a failure of that input alone. */
export function runInChild(input: ValidatorInput): Promise<ValidatorOutput> {
  const output = queue.then(() => send(input));
  queue = output;
  return output;
}

/** Starts the process and its engine ahead of the first input. This does not keep Node running. */
export function startChild(engine: ValidatorInput['engine']): void {
  if (!child) running()?.send?.({ engine }, () => {});
}

function send(input: ValidatorInput): Promise<ValidatorOutput> | ValidatorOutput {
  const validator = running();
  if (!validator) return runValidator(input);
  return new Promise((resolve) => {
    const finish = (output: ValidatorOutput | Promise<ValidatorOutput>): void => {
      clearTimeout(timer);
      validator.off('message', finish).off('exit', onExit).off('error', onError);
      resolve(output);
    };
    const fail = (reason: string): void => {
      stop(validator);
      finish({ failure: 'run', reason });
    };
    const onError = (error: Error): void => fail(`its process could not be started (${error.message})`);
    const onExit = (status: number | null, signal: string | null): void => {
      if (status === UNKNOWN_FLAG && validator.spawnargs.includes(V8_FLAGS[0] as string)) finish(send(input));
      else fail(`its process ended with ${signal ?? `status ${status}`}`);
    };
    // This timer is also what keeps Node running until the answer comes.
    const timer = setTimeout(fail, TIMEOUT_SECONDS * 1000, `it gave no answer in ${TIMEOUT_SECONDS} seconds`);
    validator.on('message', finish).on('exit', onExit).on('error', onError);
    // If the input cannot be sent, the process has ended, and that is what is reported.
    validator.send?.(input, () => {});
  });
}

/** Undefined where there can be no child process: under Node's permission model, or in someone else's bundle. */
function running(): ChildProcess | undefined {
  if (child) return child;
  const program = packagePath('dist', 'validator.cjs');
  // The child uses no network, and must not wait for a debugger.
  const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS = '', ...rest } = process.env;
  const env = { ...rest, NODE_OPTIONS: NODE_OPTIONS.replace(/(^|\s)--inspect\S*/g, '') };
  let started: ChildProcess;
  try {
    if (!existsSync(program)) return undefined;
    started = fork(program, { execArgv, env, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
  } catch {
    return undefined;
  }
  const kill = (): void => stop(started);
  const forget = (status: unknown): void => {
    if (status === UNKNOWN_FLAG) execArgv = [];
    process.off('exit', kill);
    kill();
  };
  process.on('exit', kill);
  started.on('exit', forget).on('error', forget).unref();
  started.channel?.unref();
  child = started;
  return child;
}

function stop(validator: ChildProcess): void {
  if (child === validator) child = undefined;
  if (validator.pid !== undefined) validator.kill('SIGKILL');
}
