import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { listFiles } from '../../src/files/listing.js';
import { PROVIDER_NAMES } from '../../src/providers/index.js';
import { findCycles, nodesOfCycle } from '../../src/support/graphs.js';
import { checkout, project, spawnSfn, templateFile } from '../helpers/project.js';

/** Lowest first. Each may import only from itself and those before it. */
const LAYERS = [
  'support',
  'values',
  'files',
  'dsl',
  'packs',
  'providers',
  'comparison',
  'typing',
  'compiler',
  'tools',
  'config',
  'stacks',
  'testing',
  'cli',
];
const PROVIDER_PARTS = ['model', 'dialect', 'emit', 'connections', 'checks', 'driver', 'rehearsal', 'importer'];

const src = join(checkout, 'src');
const sources = listFiles(src, [])
  .filter((file) => file.endsWith('.ts') && !file.includes('/generated/'))
  .map((file) => ({ file, text: readFileSync(join(src, file), 'utf8').replace(/\/\*\*[\s\S]*?\*\//g, '') }));

const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(/^(?:import|export) (type )?[^;'`]*?from '([^']+)'|\bimport\('([^']+)'\)/gm)].map(
    ([, typeOnly, ...names]) => {
      const name = names.find(Boolean);
      return {
        file,
        typeOnly,
        lazy: !names[0],
        target: name.startsWith('.') ? relative(src, join(src, dirname(file), name)) : name,
      };
    },
  ),
);
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0]);
const providerOf = (path) => PROVIDER_NAMES.find((name) => path.startsWith(`providers/${name}/`));
const offenders = (isWrong) => imports.filter(isWrong).map(({ file, target }) => `${file} → ${target}`);

it('finds the imports that it checks', () => {
  expect(offenders(({ file }) => file === 'providers/index.ts')).toContain(
    'providers/index.ts → providers/aws/index.js',
  );
  expect(offenders(({ file }) => file === 'compiler/compose/index.ts')).toContain(
    'compiler/compose/index.ts → dsl/builder/builder.js',
  );
});

const entries = (folder, kind) =>
  readdirSync(join(checkout, folder), { withFileTypes: true })
    .filter((entry) => entry[kind]())
    .map(({ name }) => name);

it('gives every folder a place in the order, and tests the same folders', () => {
  expect(entries('src', 'isDirectory').sort()).toEqual([...LAYERS].sort());
  expect(entries('src', 'isFile').sort()).toEqual(['index.ts', 'testing.ts']);
  expect(entries('test', 'isDirectory').filter((name) => !LAYERS.includes(name))).toEqual(['helpers', 'project']);
});

it.each(['dsl', 'providers', 'stacks', ...PROVIDER_NAMES.map((name) => `providers/${name}`)])(
  'has at most four loose files in %s',
  (folder) => {
    expect(entries(`src/${folder}`, 'isFile').length).toBeLessThanOrEqual(4);
  },
);

it.each(PROVIDER_NAMES)('gives %s the same parts as every provider', (name) => {
  expect(entries(`src/providers/${name}`, 'isDirectory').filter((part) => !PROVIDER_PARTS.includes(part))).toEqual([]);
});

it("shares code between a provider's parts through its model", () => {
  const partOf = (path) => PROVIDER_PARTS.indexOf(path.split('/')[2]);
  // Every part may use the model, the dialect and the emitter, in that order. No other part uses another.
  const isWrong = ({ file, target }) =>
    providerOf(file) &&
    providerOf(target) &&
    partOf(file) >= 0 &&
    partOf(target) !== partOf(file) &&
    partOf(target) > Math.min(partOf(file), PROVIDER_PARTS.indexOf('emit'));
  expect(offenders(isWrong)).toEqual([]);
});

it('leaves providers/shared to the providers', () => {
  const isWrong = ({ file, target }) => target.startsWith('providers/shared/') && !file.startsWith('providers/');
  expect(offenders(isWrong)).toEqual([]);
});

it('keeps only types in the contract', () => {
  const hasCode = ({ file, text }) =>
    file.startsWith('providers/contract/') && /^(export )?(async )?(const|function|class) /m.test(text);
  expect(sources.filter(hasCode).map(({ file }) => file)).toEqual([]);
});

it('has no import cycle at run time', () => {
  const edges = imports
    .filter(({ typeOnly, lazy }) => !typeOnly && !lazy)
    .map(({ file, target }) => ({ from: file, to: target.replace(/\.js$/, '.ts') }));
  expect(findCycles(edges).map((cycle) => nodesOfCycle(cycle).join(' → '))).toEqual([]);
});

it('imports in one direction', () => {
  expect(offenders(({ file, target }) => layerOf(file) >= 0 && layerOf(target) > layerOf(file))).toEqual([]);
});

it("reaches a provider's folder only through the list of providers, or for the DSL's types", () => {
  const isWrong = ({ file, target, typeOnly }) =>
    providerOf(target) &&
    providerOf(target) !== providerOf(file) &&
    file !== 'providers/index.ts' &&
    !(typeOnly && file.startsWith('typing/'));
  expect(offenders(isWrong)).toEqual([]);
});

it("never branches on a provider's name outside the providers", () => {
  const name = `'(${PROVIDER_NAMES.join('|')})'`;
  const branch = new RegExp(`[=!]== ${name}|${name} [=!]==|case ${name}|(includes|has|startsWith)\\(${name}\\)`);
  expect(
    sources.filter(({ file, text }) => !file.startsWith('providers/') && branch.test(text)).map(({ file }) => file),
  ).toEqual([]);
});

it('does no I/O in the DSL', () => {
  expect(
    offenders(
      ({ file, target }) => file.startsWith('dsl/') && /^(files\/|node:(fs|child_process|net|http))/.test(target),
    ),
  ).toEqual([]);
});

it('loads no package, nor node:crypto or node:child_process, for a warm print', async () => {
  const folder = project({
    'sparkleformation/main.ts': templateFile("t.dynamic('queue', 'jobs');"),
    'spy.cjs':
      "process.on('exit', () => console.error([...Object.keys(require.cache), ...process.moduleLoadList].join('\\n')));",
  });
  const loaded = async () =>
    (await spawnSfn(folder, ['print', 'main'], { NODE_OPTIONS: '--require ./spy.cjs' })).stderr;
  expect(await loaded()).toContain('node_modules/esbuild');
  expect(await loaded()).not.toMatch(/node_modules|^NativeModule (crypto|child_process)$/m);
});

it('loads no evaluator, nor what SAM generates, to print a plain template', () => {
  const reached = new Set(PROVIDER_NAMES.map((name) => `providers/${name}/index.ts`));
  for (const from of reached) {
    const loaded = imports.filter(({ file, typeOnly, lazy }) => file === from && !typeOnly && !lazy);
    for (const { target } of loaded) reached.add(target.replace(/\.js$/, '.ts'));
  }
  expect(reached).toContain('providers/aws/model/sam/written.ts');
  expect([...reached].filter((file) => /\/evaluator\/|\/sam\/(?!written)/.test(file))).toEqual([]);
});
