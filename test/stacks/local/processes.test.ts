import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { location } from './support.js';
import { exporter, importer, plain } from './templates.js';

const scratch = mkdtempSync(join(tmpdir(), 'sfn-worker-'));
const file = join(scratch, 'worker.mjs');
beforeAll(() =>
  build({
    input: fileURLToPath(new URL('worker.ts', import.meta.url)),
    platform: 'node',
    output: { file, minify: true },
  }),
);
afterAll(() => rmSync(scratch, { recursive: true }));

/** Gives what the process printed, or `killed`. */
const worker = (job) =>
  new Promise((resolve, reject) => {
    execFile(process.execPath, [file, JSON.stringify(job)], (error, stdout) => {
      if (error && error.signal !== 'SIGKILL') reject(error);
      else resolve(error ? 'killed' : stdout.trim());
    });
  });
const four = (job) => Promise.all([0, 1, 2, 3].map((index) => worker(job(index))));

describe('processes side by side', () => {
  it('lose no update, though they start at the lock of a dead one', async () => {
    const { directory, run, driver } = location();
    await run('app', plain, { tags: { count: '0' } });
    await worker({ directory, name: 'app', increments: 1, dieAt: 4 });
    expect(readdirSync(join(directory, 'locks/held'))).toHaveLength(1);
    await four(() => ({ directory, name: 'app', increments: 10 }));
    expect((await driver.describe('app')).tags.count).toBe('40');
  });

  it('give an export to one stack alone', async () => {
    const { directory } = location();
    const statuses = await four((index) => ({ directory, name: `s${index}`, mode: 'create', document: exporter('x') }));
    expect(statuses.sort()).toEqual(['CREATE_COMPLETE', ...Array(3).fill('ROLLBACK_COMPLETE')]);
  });
});

describe.skipIf(process.platform === 'win32')('a kill at each step', () => {
  const linked = (name) => ({ ...plain, Outputs: { ...exporter(name, name).Outputs, ...importer('base').Outputs } });

  it.each([
    ['create', undefined, 'new'],
    ['update', 'old', 'new'],
    ['destroy', 'old', undefined],
  ])('of %s leaves the stack as before or as after, with its exports to match', async (mode, before, after) => {
    const start = location();
    await start.run('base', exporter('base'));
    if (before) await start.run('app', linked(before));
    const seen = new Set();
    for (let dieAt = 1, killed = true; killed; dieAt++) {
      const { directory, outputs, plan, destroy } = location();
      cpSync(start.directory, directory, { recursive: true });
      killed = (await worker({ directory, name: 'app', mode, document: linked('new'), dieAt })) === 'killed';
      const now = (await outputs('app'))?.Shared;
      if (killed) seen.add(now);
      else expect(now).toBe(after);
      for (const name of ['old', 'new']) {
        const importable = await plan('user', importer(name)).then(Boolean, () => false);
        expect(importable).toBe(name === now);
      }
      expect((await destroy('base')).ok).toBe(now === undefined);
      expect(readdirSync(join(directory, 'locks'), { recursive: true })).toEqual(['held']);
    }
    expect([...seen]).toEqual([before, after]);
  });
});
