import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { project, sfn, spawnSfn, templateFile } from '../helpers/project.js';

const main = (body, options) => ({ 'sparkleformation/main.ts': templateFile(body, options) });

it('prints YAML that a 1.1 reader takes for the same document, and keeps logging off standard output', async () => {
  const folder = project(
    main("console.log('hello'); const twice = { id: '0123', on: 'no' }; t.metadata = { a: twice, b: twice };"),
  );
  const [json, yaml] = await Promise.all([
    spawnSfn(folder, ['print', 'main']),
    sfn(folder, ['print', '-f', 'main', '--yaml']),
  ]);
  expect(parse(yaml.stdout, { version: '1.1' })).toEqual(JSON.parse(json.stdout));
  expect(yaml.stdout).not.toContain('&');
  expect(json.stderr).toBe('hello\n');
});

it('writes a file, or the deployable files, and prints nothing', async () => {
  const folder = project({
    ...main("t.nest('child');"),
    'sparkleformation/child.ts': templateFile("t.description = 'a';"),
  });
  const { status, stdout } = await sfn(folder, ['print', 'main', '-w', 'new/all.json', '--output-dir', 'out']);
  expect([status, stdout]).toEqual([0, '']);
  expect(JSON.parse(readFileSync(join(folder, 'new/all.json'), 'utf8')).Resources.Child.Properties.Stack).toEqual({
    Description: 'a',
  });
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['main-Child.json', 'main.json']);
});

it.each([
  ['const = ;', 'syntax error'],
  ["throw new Error('my own');", 'my own'],
  ['null.key;', 'Cannot read'],
  ['const f = () => f() + 1; f();', 'call stack'],
  ["t.dynamic('queue', 'a', {}, (queue) => queue.properties({ delaySeconds: 0 / 0 }));", 'NaN'],
  ["setTimeout(() => { throw new Error('late'); }); await new Promise((done) => setTimeout(done, 50));", 'late'],
])('fails on `%s` with one message, its line and no file', async (body, message) => {
  const folder = project(main(body));
  const { status, stdout, stderr } = await spawnSfn(folder, ['print', 'main', '-w', 'out.json']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain(message);
  expect(stderr).toContain('sparkleformation/main.ts:3');
  expect(stderr.match(/^error/gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(join(folder, 'out.json'))).toBe(false);
});

it('points at an import that is missing', async () => {
  const folder = project({ 'sparkleformation/main.ts': `\nimport './gone.js';\n${templateFile('')}` });
  expect((await spawnSfn(folder, ['print', 'main'])).stderr).toMatch(/cannot find '.\/gone.js'\n.*main\.ts:2\n/);
});

it('fails when a body never finishes, and ends when one leaves a timer', async () => {
  expect(await spawnSfn(project(main('await new Promise(() => {});')), ['print', 'main'])).toMatchObject({
    status: 1,
    stdout: '',
  });
  expect(await spawnSfn(project(main('setInterval(() => {}, 1000);')), ['print', 'main'])).toMatchObject({
    status: 0,
    stdout: '{}\n',
  });
});

it('shows a stack trace with --debug', async () => {
  expect((await spawnSfn(project(main('null.key;')), ['print', 'main', '--debug'])).stderr).toMatch(
    /^\s+at .*main\.ts:3/m,
  );
});

it.each([
  [['print']],
  [['prnt']],
  [[]],
  [['print', 'main', '--nope']],
  [['print', 'main', '-o', 'bare']],
  [['print', 'main', '-a', 'x']],
])('exits with 2 on %j', async (args) => {
  expect(await spawnSfn(project(main('')), args)).toMatchObject({ status: 2, stdout: '' });
});

it('finds the configuration upward, and lets flags beat it', async () => {
  const body = "t.description = t.state('a') + t.state('b');";
  const folder = project({
    ...main(body, '{ compileParameters: { a: {}, b: {} } }'),
    '.sfn': 'file: main\ncompile_parameters: { a: x, b: y }\n',
    'deep/er/keep': '',
  });
  expect(JSON.parse((await sfn(join(folder, 'deep/er'), ['print', '-o', 'b=z'])).stdout).Description).toBe('xz');
});
