import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, template } from '../../src/index.js';
import { project, sfn, templateFile } from '../helpers/project.js';
import { failure, setUp } from '../stacks/support.js';

const declared = { shards: { type: 'number', default: 1 }, limits: { type: 'complex', default: {} } };
const main = template('main', { compileParameters: declared }, (t) => {
  t.dynamic('sqs_queue', 'jobs');
  t.outputs.seen.value = JSON.stringify([t.state('shards'), t.state('limits')]);
});

function compileWith(texts: string[], options = {}) {
  const files = Object.fromEntries(texts.map((text, index) => [`values${index}`, text]));
  const folder = project(files);
  return compile(main, { compileParametersFile: Object.keys(files).map((name) => join(folder, name)), ...options });
}
const seen = ({ document }) => JSON.parse(document.Outputs.Seen.Value);

it('merges maps deeply and replaces lists, whatever the spelling of a name', async () => {
  const texts = [
    'shards: 2\nlimits: { web: { cpu: 1, memory: 2 }, zones: [a, b] }',
    '{"Limits":{"web":{"cpu":4},"zones":["c"]}}',
  ];
  expect(seen(await compileWith(texts))).toEqual([2, { web: { cpu: 4, memory: 2 }, zones: ['c'] }]);
  expect(seen(await compileWith(texts, { compileParameterPairs: ['limits={"a":1}'] }))).toEqual([2, { a: 1 }]);
});

it.each([
  ['shards: 2\nshrads: 3', /no compile-time parameter named 'shrads'\n.*values0:2\n.*'shards'/],
  ['limits: {}\nshards: many', /must be a number, not 'many'\n.*values0:2/],
  ['- shards', /is a map of names to values\n.*values0:1/],
])('refuses %j at its line', async (text, message) => expect(await failure(compileWith([text]))).toMatch(message));

it('warns of an empty file, an empty value and a duplicate key', async () => {
  const result = await compileWith(['shards: 2\nshards: 3', '', 'shards:']);
  expect(seen(result)[0]).toBe(3);
  expect(result.warnings.map(({ message }) => message).join()).toMatch(/duplicate.*gives no.*no value/);
});

it("ranks the configuration, a stack's entry and the options", async () => {
  const giving = (name, ...keys) => JSON.stringify({ limits: Object.fromEntries(keys.map((key) => [key, name])) });
  const { stacks, folder } = await setUp(
    {
      compile_parameters: { limits: { a: 'top', b: 'top' } },
      compile_parameters_file: ['shared.json', 'others.yaml'],
      stacks: { app: { compile_parameters_file: 'app.json' } },
    },
    {
      'shared.json': giving('shared', 'b', 'c'),
      'others.yaml': 'forOthers: 1',
      'app.json': giving('app', 'c', 'd'),
      'flag.json': giving('flag', 'd'),
    },
  );
  const compileParametersFile = [join(folder, 'flag.json')];
  await stacks.create('app', { file: main, compileParametersFile });
  const { outputs } = await stacks.describe('app');
  expect(JSON.parse(outputs.Seen)[1]).toEqual({ a: 'top', b: 'shared', c: 'app', d: 'flag' });
  expect(await failure(stacks.update('app', { compileParametersFile }))).toMatch(/needs a template to compile/);

  const older = template('main', (t) => void t.dynamic('sqs_queue', 'jobs'));
  const differences = await stacks.diffTemplates(main, older, { compileParametersFile });
  expect(JSON.stringify(differences)).toContain('flag');
});

it('is a flag, which with --all serves the templates that declare its names', async () => {
  const folder = project({
    '.sfn': 'compile_parameters_file: shared.yaml',
    'shared.yaml': 'name: jobs\nsize: 1',
    'sub/values.yaml': 'size: 2',
    'sparkleformation/plain.ts': templateFile("t.dynamic('sqs_queue', 'jobs');"),
    'sparkleformation/main.ts': templateFile(
      "t.dynamic('sqs_queue', t.state('name') + t.state('size'));",
      '{ compileParameters: { name: {}, size: {} } }',
    ),
  });
  const run = (...args) => sfn(join(folder, 'sub'), [...args, '--compile-parameters-file', 'values.yaml']);
  expect((await run('print', 'main')).stdout).toContain('Jobs2SqsQueue');
  expect((await run('lint', '--all')).status).toBe(0);
});
