import { resolve } from 'node:path';
import type { SystemOptions } from '../../dsl/builder/host.js';
import { codeOf, SparkleError } from '../../support/errors.js';

const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

/** `t.system`: a command's output, less the final newline. It runs in the project's folder. */
export function runCommand(home: string, command: string, args: readonly string[], options: SystemOptions): string {
  // Loaded here because few templates need it, and it is slow to start.
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const result = spawnSync(command, args, {
    cwd: resolve(home, options.cwd ?? '.'),
    env: { ...process.env, ...options.env },
    shell: options.shell ?? false,
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  if (result.error) {
    const absent = codeOf(result.error) === 'ENOENT';
    throw new SparkleError({
      message: `cannot run '${command}': ${absent ? 'no such command' : result.error.message}`,
      hint: "arguments go in a list, as in t.system('git', ['describe']); for a shell, pass { shell: true }",
    });
  }
  if (result.status !== 0) {
    const ending = result.signal ? `was stopped by ${result.signal}` : `failed with exit status ${result.status}`;
    throw new SparkleError({ message: `the command '${command}' ${ending}`, hint: result.stderr.trim().slice(-2000) });
  }
  return result.stdout.replace(/\r?\n$/, '');
}
