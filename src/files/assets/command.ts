import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { codeOf, messageOf, SparkleError } from '../../support/errors.js';
import { printable } from '../../support/printable.js';

const SHOWN_BYTES = 8 * 1024;

export interface BuildCommand {
  readonly command: readonly string[];
  /** The folder that it runs in. */
  readonly source: string;
  readonly signal?: AbortSignal;
}

/** Runs a build. What it prints goes to the file `log`, since a daemon that it leaves would keep a pipe open. */
export async function runCommand(
  { command, source, signal }: BuildCommand,
  output: string,
  log: string,
): Promise<void> {
  const [program = '', ...args] = command;
  const descriptor = openSync(log, 'w+');
  try {
    const env = { ...process.env, PWD: source, SFN_OUTPUT: output };
    const child = spawn(program, args, { cwd: source, env, signal, stdio: ['ignore', descriptor, descriptor] });
    const [status, killedBy] = await once(child, 'exit').catch((error: unknown) => {
      if (signal?.aborted) throw new SparkleError(`cancelled: ${source} was not built`);
      throw new SparkleError({
        message: `cannot run '${program}' to build ${source}: ${codeOf(error) === 'ENOENT' ? 'there is no such program' : messageOf(error)}`,
        hint: "build takes a program and then its arguments, and uses no shell; for one, write ['sh', '-c', 'COMMAND']",
      });
    });
    if (status === 0) return;
    const ending = killedBy ? `was ended by ${killedBy}` : `exited with ${status}`;
    throw new SparkleError({
      message: `the build of ${source} failed: '${command.join(' ')}' ${ending}`,
      hint: endOf(descriptor, statSync(log).size) || 'it printed nothing',
    });
  } finally {
    closeSync(descriptor);
  }
}

function endOf(descriptor: number, size: number): string {
  const bytes = Buffer.alloc(Math.min(size, SHOWN_BYTES));
  readSync(descriptor, bytes, { position: size - bytes.length });
  const text = stripVTControlCharacters(bytes.toString());
  return (size > SHOWN_BYTES ? '…' : '') + printable(text.replace(/\r\n?/g, '\n')).trim();
}
