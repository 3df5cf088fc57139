import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const entry = join(checkout, 'dist/cli/sfn.cjs');

/** A scratch project holding these files, removed when the test ends. */
export function project(files: Record<string, string | Buffer> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sfn-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A source file whose `code` starts on line 2. */
export const source = (code: string) =>
  `import { component, dynamic, registry, template } from 'sparkleformation';\n${code}\n`;

/** A template file whose `body` starts on line 3. */
export const templateFile = (body: string, options = '{}') =>
  source(`export default template(${options}, async (t) => {\n${body}\n});`);

/** Runs a command line from the source, in this process, with its own working folder, variables and output. */
export async function sfn(cwd: string, args: string[], env: Record<string, string> = {}) {
  return (await import('./in-process.js')).runInProcess(cwd, args, env);
}

/** Runs the built command in a new process, for what depends on one: how it starts, loads modules and ends. */
export function spawnSfn(cwd: string, args: string[], env: Record<string, string> = {}) {
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    const child = spawn(process.execPath, [entry, ...args], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text;
      });
    }
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
  });
}
