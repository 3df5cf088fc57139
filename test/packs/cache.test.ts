import { chmodSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project, spawnSfn, templateFile } from '../helpers/project.js';

const files = {
  'sparkleformation/main.ts': `import { word } from '../word.js';\n${templateFile('t.description = word + (process.env.SUFFIX ?? "");')}`,
  'word.ts': "export const word: string = 'one';",
};

async function description(folder, env) {
  const { stdout, stderr } = await spawnSfn(folder, ['print', 'main'], env);
  expect(stderr).toBe('');
  return JSON.parse(stdout).Description;
}

it('holds no results, and sees an edit that keeps the size and the time', async () => {
  const [folder, env] = [project(files), { SFN_CACHE_DIR: project() }];
  expect(await description(folder, env)).toBe('one');
  expect(readdirSync(env.SFN_CACHE_DIR).length).toBeGreaterThan(1);
  expect(await description(folder, { ...env, SUFFIX: '!' })).toBe('one!');

  const word = join(folder, 'word.ts');
  const { atime, mtime } = statSync(word);
  writeFileSync(word, files['word.ts'].replace('one', 'two'));
  utimesSync(word, atime, mtime);
  expect(await description(folder, env)).toBe('two');
});

it('gets over damaged entries', async () => {
  const [folder, env] = [project(files), { SFN_CACHE_DIR: project() }];
  await description(folder, env);
  for (const name of readdirSync(env.SFN_CACHE_DIR)) writeFileSync(join(env.SFN_CACHE_DIR, name), '{"code": "thr');
  expect(await description(folder, env)).toBe('one');
});

it('gets over entries that are damaged inside, and still look whole', async () => {
  const [folder, env] = [project(files), { SFN_CACHE_DIR: project() }];
  await description(folder, env);
  for (const file of readdirSync(env.SFN_CACHE_DIR).map((name) => join(env.SFN_CACHE_DIR, name))) {
    const bytes = readFileSync(file);
    if (bytes.toString().startsWith('bytecode')) bytes.fill(0, bytes.length >> 2, bytes.length >> 1);
    else if (bytes.includes('\\"one')) bytes.write('won', bytes.lastIndexOf('\\"one') + 2);
    writeFileSync(file, bytes);
  }
  expect(await description(folder, env)).toBe('one');
});

it('works with a folder that cannot be made, and shuns one that others may write to', async () => {
  const [folder, open] = [project(files), project()];
  expect(await description(folder, { SFN_CACHE_DIR: join(folder, 'word.ts/below') })).toBe('one');
  chmodSync(open, 0o777);
  expect(await description(folder, { SFN_CACHE_DIR: open })).toBe('one');
  expect(readdirSync(open)).toEqual([]);
});

it('keeps bytecode for every file of the command that a print runs', async () => {
  const home = project({
    'sparkleformation/main.ts': templateFile("t.dynamic('queue', 'jobs');"),
    'spy.cjs': "process.on('exit', () => console.error(JSON.stringify(Object.keys(require.cache))));",
  });
  const cache = join(home, 'cache');
  const { stderr } = await spawnSfn(home, ['print', 'main'], {
    SFN_CACHE_DIR: cache,
    NODE_OPTIONS: '--require ./spy.cjs',
  });
  const bundled = JSON.parse(stderr).filter((file) => /dist\/cli\/(?!sfn\.cjs)/.test(file));
  const keys = readdirSync(cache).map((name) => readFileSync(join(cache, name), 'utf8').split('\n')[0]);
  expect(bundled.length).toBeGreaterThan(2);
  expect(bundled.filter((file) => !keys.some((key) => key.endsWith(file)))).toEqual([]);
});
