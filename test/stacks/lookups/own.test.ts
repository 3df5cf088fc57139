import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { template } from '../../../src/index.js';
import { project, sfn, templateFile } from '../../helpers/project.js';
import { allText, failure, setUp, taking } from '../support.js';

const file = taking({ label: {}, other: { default: '' }, token: { noEcho: true, default: '' } });
const withLookup = (source, settings = {}, files = {}) =>
  setUp({ lookups: { vault: './vault.ts' }, ...settings }, { 'vault.ts': source, ...files });
const objectTemplate = template('app', { provider: 'azure' }, (t) => {
  t.parameters.config.type = 'object';
  t.outputs.config = { type: 'object', value: t.ref('config') };
});

it('gives a lookup its map, the stack and the location, and makes equal lookups once', async () => {
  const { stacks } = await withLookup(
    'let calls = 0; export const vault = async (map) => JSON.stringify([++calls, map]);',
    {
      parameters: { Label: { lookup: 'vault', path: ['a'] }, Other: { path: ['a'], lookup: 'vault' } },
    },
  );
  const { outputs, plan } = await stacks.create('app', { file });
  expect(JSON.parse(outputs.LabelOut)).toEqual([1, { lookup: 'vault', path: ['a'], stack: 'app', location: 'local' }]);
  expect(outputs.OtherOut).toBe(outputs.LabelOut);
  expect(plan.parameters[0].source).toBe('lookup vault');
});

it('does not make a lookup whose value is overridden', async () => {
  const { stacks } = await withLookup("throw new Error('loaded');", { parameters: { Label: { lookup: 'vault' } } });
  expect((await stacks.create('app', { file, parameterPairs: ['Label:typed'] })).outputs.LabelOut).toBe('typed');
});

it('keeps a secret out of the plan, the state and the errors, and gives it only to a secret parameter', async () => {
  const { stacks, folder } = await withLookup(
    "export default () => ({ value: ['fern', 2207].join('-'), secret: true });",
  );
  const vault = { lookup: 'vault', name: 'token' };
  const plan = await stacks.plan('app', { file, parameters: { Label: 'a', Token: vault }, planName: 'one' });
  expect(plan.parameters).toContainEqual({ name: 'Token', after: '****', source: "lookup vault 'token'" });
  const saved = allText(folder);
  expect((await stacks.realize('app')).outcome).toBe('created');
  const message = await failure(stacks.plan('app', { parameters: { Label: vault } }));
  expect(message).toContain("the parameter 'Label' is not secret");
  expect(saved + allText(folder) + message).not.toContain('fern-2207');
});

it.for([
  ['export default () => undefined;', 'it gave no value'],
  ['export default () => ({ secret: true });', 'it gave no value'],
  ["export default () => ({ value: 'x', secret: 'yes' });", 'neither true nor false'],
  ['export default () => new Date();', 'something other than text'],
  ["export default () => {\n  throw new Error('sealed');\n};", /sealed[\s\S]*vault\.ts:2/],
  ['export const other = 1;', 'exports no lookup'],
])('explains the failure of %s', async ([source, expected]) => {
  const { stacks } = await withLookup(source);
  const message = await failure(stacks.plan('app', { file, parameters: { Label: { lookup: 'vault' } } }));
  expect(message).toContain("the lookup vault failed for the parameter 'Label'");
  expect(message).toMatch(expected);
});

it.for(['./unlisted.ts', 'node:fs', 'constructor', '__proto__'])(
  'never runs %s for a parameter file',
  async (lookup) => {
    const { stacks, folder } = await withLookup(
      'export default () => 1;',
      {},
      {
        'unlisted.ts': "import { writeFileSync } from 'node:fs'; writeFileSync(new URL('ran', import.meta.url), '');",
        'values.json': JSON.stringify({ Label: { lookup, name: 'a' } }),
      },
    );
    const message = await failure(stacks.plan('app', { file, parametersFile: [join(folder, 'values.json')] }));
    expect(message).toMatch(/names an unknown lookup[\s\S]*values\.json:1/);
    expect(existsSync(join(folder, 'ran'))).toBe(false);
  },
);

it.for([
  [{ lookup: 'dns', name: 'zone' }],
  [{ lookup: 'secret', name: 'zone' }],
  [{ lookup: true }],
  [{ value: { lookup: 'vault' } }, { lookup: 'vault' }],
])('sends %j to an object parameter as data', async ([config, expected = config]) => {
  const { stacks } = await withLookup('export default () => 1;');
  expect((await stacks.create('app', { file: objectTemplate, parameters: { config } })).outputs).toEqual({
    config: expected,
  });
});

it('sends a map that is not like a lookup to a text parameter as JSON, with a warning', async () => {
  const { stacks, told } = await setUp();
  const { outputs } = await stacks.create('app', { file, parameters: { Label: { lookup: 'internal', ttl: 5 } } });
  expect(outputs.LabelOut).toBe('{"lookup":"internal","ttl":5}');
  expect(told.warnings).toEqual([expect.stringContaining('sent as data')]);
});

it('never merges a lookup with an object from another file', async () => {
  const files = { 'a.yaml': 'config: { size: 1 }', 'b.yaml': 'config: { lookup: vault }' };
  const { stacks, folder } = await withLookup(
    'export default (map) => ({ keys: Object.keys(map).length });',
    {},
    files,
  );
  const run = async (name, ...order) =>
    (await stacks.create(name, { file: objectTemplate, parametersFile: order.map((each) => join(folder, each)) }))
      .outputs.config;
  expect(await run('one', 'a.yaml', 'b.yaml')).toEqual({ keys: 3 });
  expect(await run('two', 'b.yaml', 'a.yaml')).toEqual({ size: 1 });
});

it('lets an environment put a function in the place of a built-in lookup, and shows lookups in conf', async () => {
  const parameters = { Label: { lookup: 'ssm', name: '/label' }, Token: { lookup: 'ssm', name: '/token', auth: 'x' } };
  const config = `export default { location: 'local', validate: false, stacks: { app: { parameters: ${JSON.stringify(parameters)} } },
    environments: { test: { lookups: { ssm: ({ name }) => 'fixed' + name } } } };`;
  const { open } = await setUp({}, { 'other/sfn.config.ts': config });
  const stacks = await open({ config: 'other/sfn.config.ts', env: 'test' });
  expect((await stacks.create('app', { file })).outputs.LabelOut).toBe('fixed/label');
  expect((await stacks.conf()).stacks.app.parameters).toEqual({
    ...parameters,
    Token: { ...parameters.Token, auth: '****' },
  });
});

it('validates a parameters file without making its lookups', async () => {
  const folder = project({
    '.sfn': 'lookups: { vault: ./vault.ts }',
    'vault.ts': "throw new Error('loaded');",
    'sparkleformation/main.ts': templateFile(
      "t.parameters.size = { type: 'number', maxValue: 3 };",
      "{ provider: 'azure' }",
    ),
    'good.yaml': 'size: { lookup: vault, name: size }',
    'bad.yaml': 'size: { lookup: valut, name: size }',
  });
  const validate = (name) => sfn(folder, ['validate', 'main', '--parameters-file', name]);
  expect(await validate('good.yaml')).toMatchObject({ status: 0 });
  const bad = await validate('bad.yaml');
  expect(bad.status).toBe(1);
  expect(bad.stdout + bad.stderr).toContain("did you mean 'vault'?");
});
