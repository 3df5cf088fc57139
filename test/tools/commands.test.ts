import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sfn, templateFile } from '../helpers/project.js';
import { on, ruleFile, within } from './support.js';

// Google's checks start at once, and AWS's take seconds.
const site = (name: string) => on('google', `t.resource('site', 'storage.v1.bucket', {\n  name: '${name}',\n});`);
const run = (files: Record<string, string>, ...args: string[]) => sfn(within(files).baseDirectory, args);

test('validate shows a code frame on standard error, and exits with 1', async () => {
  const { status, stdout, stderr } = await run({ 'main.ts': site('Bad\\x1b') }, 'validate', 'main');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain(
    "sparkleformation/main.ts:4   in template 'main'\n    4 │ name: 'Bad\\x1b',\n      │ ^^^^\n",
  );
  expect(stderr).not.toContain('\u001b');
});

test("the configuration's suppressions and the flag's add up", async () => {
  const main = on('google', "t.parameters.unused = {};\nt.resource('Site', 'storage.v1.bucket');");
  const files = { 'main.ts': main, '/.sfn': 'strict: true\nsuppress: [invalid-name]' };
  expect((await run(files, 'validate', 'main')).status).toBe(1);
  expect((await run(files, 'validate', 'main', '--suppress', 'unused-parameter')).status).toBe(0);
});

test('--json and --sarif are whole when nothing compiles', async () => {
  const files = { 'main.ts': templateFile("throw new Error('no');") };
  const json = await run(files, 'validate', 'main', '--json');
  expect(JSON.parse(json.stdout)).toMatchObject([
    { severity: 'error', rule: 'compile', path: '', file: 'sparkleformation/main.ts', line: 3 },
  ]);
  const sarif = await run(files, 'lint', '--all', '--sarif');
  expect(JSON.parse(sarif.stdout).runs[0].results).toHaveLength(1);
  expect([json.status, sarif.status]).toEqual([1, 1]);
});

test("--remote adds the location's opinion", async () => {
  const main = on(
    'azure',
    "t.parameters.index = { type: 'Number' };\nt.outputs.a.value = t.fn.expr(\"createArray('a')[parameters('index')]\");",
  );
  const remote = (index: number) =>
    run({ 'main.ts': main }, 'validate', 'main', '--json', '--remote', '-l', 'local', '-m', `index:${index}`);
  expect(JSON.parse((await remote(0)).stdout)).toEqual([]);
  expect(JSON.parse((await remote(5)).stdout)).toMatchObject([{ severity: 'error', rule: 'remote' }]);
});

test.for([
  ['validate', 'main', '--all'],
  ['validate', 'main', '--json', '--sarif'],
  ['validate', 'main', '-o', 'no-pair'],
  ['lint', '--all', '-o', 'no-pair'],
  ['trace', '--file', 'main', 'a', 'b'],
  ['graph', 'main', '-w', 'graph.png'],
])('wrong usage exits with 2: %s %s %s %s', async (args) => {
  expect((await run({ 'main.ts': site('site') }, ...args)).status).toBe(2);
});

test('lint fails on a report, and says when it has no rule', async () => {
  const rules = ruleFile("export default rule('never', { provider: 'any' }, (stack) => stack.report('no'));");
  expect((await run({ 'main.ts': site('site'), 'rules/a.ts': rules }, 'lint', 'main')).status).toBe(1);
  expect(await run({ 'main.ts': site('site') }, 'lint', 'main')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('no rule applies'),
  });
});

test('trace prints the layers, or the writes at a path', async () => {
  const files = { 'main.ts': site('site') };
  expect((await run(files, 'trace', 'main')).stdout).toBe('template main  2 writes  sparkleformation/main.ts\n');
  expect((await run(files, 'trace', '-f', 'main', 'resources.site.properties')).stdout).toBe(
    'resources.site.properties.name\n  =  "site"  template main  sparkleformation/main.ts:4\n',
  );
});

test("graph takes its format from the file's extension", async () => {
  const { baseDirectory } = within({ 'main.ts': site('site') });
  await sfn(baseDirectory, ['graph', 'main', '-w', 'out.svg']);
  expect(readFileSync(join(baseDirectory, 'out.svg'), 'utf8')).toMatch(/^<svg /);
});

test('catalog shows a type', async () => {
  expect((await run({}, 'catalog', 'AWS::EC2::Subnet')).stdout).toMatch(/VpcId +string +required, replaces\n/);
});

test("catalog lists one provider's types", async () => {
  expect((await run({}, 'catalog', '--provider', 'azure')).stdout).toMatch(/KeyVault\/vaults +key_vault_vaults\n/);
});

test('what a loop repeats is told once, and is all in the file, whose extension asks for SARIF', async () => {
  const loop = "for (const name of ['a', 'b', 'c']) t.resource(name, 'bucket');";
  const { baseDirectory } = within({ 'main.ts': on('google', loop) });
  const { stderr } = await sfn(baseDirectory, ['validate', 'main', '-w', 'out.sarif']);
  expect(stderr.match(/^ {2}at .*/gm)).toEqual(['  at resources.a.type, and 2 more']);
  expect(JSON.parse(readFileSync(join(baseDirectory, 'out.sarif'), 'utf8')).runs[0].results).toHaveLength(3);
});
