import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';

/** For a single command, optimising the WebAssembly takes more processor time and memory than it saves. */
const UNOPTIMISED = ['--no-wasm-tier-up', '--no-wasm-dynamic-tiering'];
/** A process that is kept optimises only its hottest functions, which halves the time of a check. */
const OPTIMISED = ['--wasm-tiering-budget=100000000'];
/** Node's exit status for a flag that it does not know. */
const UNKNOWN_FLAG = 9;
/** All that Node may need in order to start. A process that outlives its command is given no credentials. */
const KEPT_VARIABLES = /^(NODE_OPTIONS|NODE_PATH|(DY)?LD_LIBRARY_PATH|ELECTRON_RUN_AS_NODE)$/;

let takesFlags = true;

/**
 * Starts the validator's process, and gives the connection to it. With a `socketPath` it may outlive this process.
 * `onEnd` is told how it failed, or nothing if it should be started again.
 */
export function spawnValidator(
  program: string,
  socketPath: string | undefined,
  onEnd: (failure?: string) => void,
): Socket | undefined {
  const isKept = socketPath !== undefined;
  const flags = takesFlags ? ['--wasm-lazy-validation', ...(isKept ? OPTIMISED : UNOPTIMISED)] : [];
  // It uses no network, and must not wait for a debugger.
  const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS = '', ...rest } = process.env;
  const variables = Object.entries({ ...rest, NODE_OPTIONS: NODE_OPTIONS.replace(/(^|\s)--inspect\S*/g, '') });
  let child: ChildProcess;
  try {
    child = process
      .getBuiltinModule('node:child_process')
      .spawn(process.execPath, [...flags, program, socketPath ?? ''], {
        env: Object.fromEntries(variables.filter(([name]) => !isKept || KEPT_VARIABLES.test(name))),
        stdio: ['ignore', 'ignore', 'ignore', 'overlapped'],
        detached: isKept,
      });
  } catch {
    return undefined;
  }
  // A process that could not be started has no ID, and its error comes later.
  child.on('error', () => {}).unref();
  if (child.pid === undefined) return undefined;
  const kill = (): void => void child.kill('SIGKILL');
  if (!isKept) process.on('exit', kill);
  child.on('exit', (status, signal) => {
    process.off('exit', kill);
    const refusedFlags = status === UNKNOWN_FLAG && flags.length > 0;
    if (refusedFlags) takesFlags = false;
    onEnd(refusedFlags ? undefined : `its process ended with ${signal ?? `status ${status}`}`);
  });
  return child.stdio[3] as Socket;
}
