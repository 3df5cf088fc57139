// What runs on disk must run from the archive. The system's unzip and a new Node.js process are the judges.

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { hasJudge } from '../../helpers/has-judge.js';
import { checkout, project } from '../../helpers/project.js';
import { assetAt } from './support.js';

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8' }).trim();
const call = (folder, script = "require('./index.js').handler()") => run(folder, process.execPath, '-p', script);

async function unpacked(path, more = {}) {
  const folder = project();
  await (await assetAt(path, more)).file.write(join(folder, 'code.zip'));
  run(folder, 'unzip', '-q', 'code.zip', '-d', 'code');
  return join(folder, 'code');
}

function linked(files, links) {
  const folder = project(files);
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, link)), { recursive: true });
    symlinkSync(target.replace('ROOT', folder), join(folder, link));
  }
  return folder;
}

const STORE = 'node_modules/.pnpm';
const PNPM = [
  {
    'index.js': "exports.handler = () => require('@org/a')() + require('b')();",
    [`${STORE}/@org+a@1/node_modules/@org/a/index.js`]: "module.exports = () => 'a' + require('b')();",
    [`${STORE}/b@1/node_modules/b/index.js`]: "module.exports = () => 'b1' + typeof require('@org/a');",
    [`${STORE}/b@2/node_modules/b/index.js`]: "module.exports = () => 'b2';",
  },
  {
    'node_modules/@org/a': '../.pnpm/@org+a@1/node_modules/@org/a',
    'node_modules/b': `ROOT/${STORE}/b@2/node_modules/b`,
    [`${STORE}/@org+a@1/node_modules/b`]: '../../b@1/node_modules/b',
    [`${STORE}/b@1/node_modules/@org/a`]: '../../../@org+a@1/node_modules/@org/a',
  },
] as const;

describe.skipIf(!hasJudge('unzip'))('an unzipped archive', () => {
  it.each([
    ["pnpm's links, with a cycle, two versions and an absolute link", ...PNPM],
    [
      'a linked handler that imports its neighbour',
      { 'src/main.js': "exports.handler = () => require('./text');", 'src/text.js': "module.exports = 'text';" },
      { 'index.js': 'src/main.js' },
    ],
    [
      'a linked handler with packages of its own',
      { 'app/main.js': "exports.handler = () => require('a');", 'app/node_modules/a/index.js': 'module.exports = 1;' },
      { 'index.js': 'app/main.js' },
    ],
    [
      'a workspace that imports from outside itself',
      {
        'index.js': "exports.handler = () => require('shared');",
        'packages/shared/index.js': "module.exports = require('../settings.json').name;",
        'packages/settings.json': '{ "name": "shop" }',
      },
      { 'node_modules/shared': '../packages/shared' },
    ],
    [
      'a package that links to itself',
      { 'index.js': "exports.handler = () => require('self/text');", 'text.js': "module.exports = 'text';" },
      { 'node_modules/self': '..' },
    ],
  ])('runs %s', async (_, files, links) => {
    const folder = linked(files, links);
    expect(call(await unpacked(folder))).toBe(call(folder));
    expect((await assetAt(linked(files, links))).file.name).toBe((await assetAt(folder)).file.name);
  });

  it("runs a package's command, under the name that a copy of it gives", async () => {
    const files = {
      'node_modules/a/cli.js': "console.log(require('./text'));",
      'node_modules/a/text.js': 'module.exports = 7;',
    };
    const folder = linked(files, { 'node_modules/.bin/a': '../a/cli.js' });
    expect(run(await unpacked(folder), process.execPath, 'node_modules/.bin/a')).toBe('7');
    const copy = project({ ...files, 'node_modules/.bin/a': files['node_modules/a/cli.js'] });
    expect((await assetAt(folder)).file.name).toBe((await assetAt(copy)).file.name);
  });

  it("warns if the store of pnpm's links is excluded", async () => {
    const { 'node_modules/b': target } = PNPM[1];
    const { warnings } = await assetAt(linked(PNPM[0], { 'node_modules/b': target }), { exclude: ['.pnpm'] });
    expect(warnings).toMatchObject([{ message: expect.stringContaining('leads to something that is excluded') }]);
  });

  it.each([
    ['export const handler = () => 1;', {}],
    ['export const handler = () => 1; // no newline', { minify: true, sourcemap: true }],
    ["export * from './other';", {}],
    ["import { handler } from './other';\nmodule.exports = { handler };", {}],
  ])('lets a tracing layer wrap the handler of %s', async (text, bundle) => {
    const folder = project({ 'api.ts': text, 'other.ts': 'export const handler = () => 1;' });
    const script = `const api = require('./index.js'), inner = api.handler;
      Object.defineProperty(api, 'handler', { value: () => inner() + 1 });
      const wrapped = api.handler;
      api.handler = () => wrapped() + 1;
      api.handler()`;
    expect(call(await unpacked(join(folder, 'api.ts'), { bundle }), script)).toBe('3');
  });

  it('has a source map that leads to the line that threw', async () => {
    const folder = project({ 'api.ts': "type A = 1;\n\nexport function handler() {\n  throw new Error('x');\n}" });
    const code = await unpacked(join(folder, 'api.ts'), { bundle: { sourcemap: true } });
    const { stderr } = spawnSync(process.execPath, ['--enable-source-maps', '-e', "require('./index.js').handler()"], {
      cwd: code,
    });
    expect(String(stderr)).toContain('api.ts:4');
  });
});

/** The command of the manual's recipe that names this program. */
function recipe(program) {
  const manual = readFileSync(join(checkout, 'docs/templates/assets.md'), 'utf8');
  const script = [...manual.matchAll(/const script = `([^`]+)`/g)].find(([, text]) => text.includes(program))[1];
  return ['sh', '-ec', script.replaceAll('\\\n', '')];
}

it.skipIf(!hasJudge('pip', 'unzip'))("builds the manual's Python recipe", async () => {
  const wheels = project({
    'greeting.py': "TEXT = 'hello'",
    'greeting-1.0.dist-info/METADATA': 'Metadata-Version: 2.1\nName: greeting\nVersion: 1.0\n',
    'greeting-1.0.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    'greeting-1.0.dist-info/RECORD': '',
  });
  await (await assetAt(wheels)).file.write(join(wheels, 'greeting-1.0-py3-none-any.whl'));
  for (const [name, value] of Object.entries({ NO_INDEX: '1', FIND_LINKS: wheels, DISABLE_PIP_VERSION_CHECK: '1' })) {
    vi.stubEnv(`PIP_${name}`, value);
  }
  const files = {
    'requirements.txt': 'greeting==1.0\n',
    'src/app.py': 'import greeting\ndef handle(): return greeting.TEXT',
  };
  const [folder, build] = [project(files), recipe('pip')];
  expect(run(await unpacked(folder, { build }), 'python3', '-c', 'import app; print(app.handle())')).toBe('hello');
  expect((await assetAt(project(files), { build })).file.name).toBe((await assetAt(folder, { build })).file.name);
});

const canRunGo = process.platform === 'linux' && process.arch === 'x64' && hasJudge('go', 'unzip');

it.skipIf(!canRunGo)("builds the manual's Go recipe", async () => {
  vi.stubEnv('GOPROXY', 'off');
  const files = {
    'go.mod': 'module worker\ngo 1.18\n',
    'main.go': 'package main\nimport "os"\nfunc main() { os.Stdout.WriteString("hello") }',
  };
  const [folder, build] = [project(files), recipe('go build')];
  expect(run(await unpacked(folder, { build }), './bootstrap')).toBe('hello');
  expect((await assetAt(project(files), { build })).file.name).toBe((await assetAt(folder, { build })).file.name);
});
