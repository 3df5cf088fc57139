import fc from 'fast-check';
import { expect, test } from 'vitest';
import { trace, traceLayers } from '../../src/tools/api.js';
import { parsePath, pathText } from '../../src/tools/trace/paths.js';
import { source, templateFile } from '../helpers/project.js';
import { on, within } from './support.js';

const layered = () => ({
  ...within({
    '/base/sparkleformation/dynamics/worker.ts': source(
      "export default dynamic('worker', (t, name) => t.dynamic('sqs_queue', name, {\n  delaySeconds: 1,\n  visibilityTimeout: 10,\n}));",
    ),
    'components/tune.ts': source(
      'export default component((t) => {\n  const { properties } = t.resources.jobsSqsQueue;\n  properties.visibilityTimeout = 20;\n  delete properties.delaySeconds;\n});',
    ),
    'producer.ts': source(
      "export default template((t) => {\n  t.outputs.url.value = t.ref(t.dynamic('worker', 'jobs'));\n}).load('tune');",
    ),
    'consumer.ts': templateFile('t.parameters.url = {};'),
    'main.ts': templateFile("t.nest('producer');\nt.nest('consumer');"),
  }),
  sparklePack: './base',
});

test('writes and deletions come oldest first, each at the line of its key', async () => {
  expect(await trace('producer', { ...layered(), path: 'resources.jobs_sqs_queue.properties' })).toMatchObject([
    {
      path: 'Resources.JobsSqsQueue.Properties.DelaySeconds',
      writes: [
        { value: 1, kind: 'dynamic', name: 'worker', pack: 'base', line: 3 },
        { value: null, deleted: true, kind: 'component', name: 'tune', pack: 'root', line: 5 },
      ],
    },
    {
      path: 'Resources.JobsSqsQueue.Properties.VisibilityTimeout',
      writes: [
        { value: 10, line: 4 },
        { value: 20, line: 4, file: expect.stringMatching(/tune\.ts$/) },
      ],
    },
  ]);
});

test('wiring is put down to the call that nested the stack', async () => {
  expect(await trace('main', { ...layered(), path: 'Resources.Consumer.Properties.Parameters' })).toMatchObject([
    { writes: [{ value: { 'Fn::GetAtt': ['Producer', 'Outputs.Url'] }, kind: 'nesting', name: 'Consumer', line: 4 }] },
  ]);
});

test.for(['Producer/Outputs.Url', 'Resources.Producer.Properties.Stack.Outputs', 'Producer/Outputs.Url.Value.Ref'])(
  "a child's value is found as %s",
  async (path) => {
    const values = await trace('main', { ...layered(), path });
    expect(values.map((value) => value.path)).toEqual(['Producer/Outputs.Url.Value']);
  },
);

test.for([
  ['Resources.Prodcer', "did you mean 'Producer'?"],
  ['Outputs.Url', "did you mean 'Producer/Outputs.Url'?"],
  ['Consumer/Parameters.Url.Type', 'the provider fills it in'],
] as const)('a path that nothing wrote is an error: %s', async ([path, hint]) => {
  await expect(trace('main', { ...layered(), path })).rejects.toThrow(hint);
});

test('the layers form a tree, with wiring and children', async () => {
  const shape = (layers: Awaited<ReturnType<typeof traceLayers>>): unknown[] =>
    layers.flatMap(({ kind, name, layers: inner }) => [`${kind} ${name}`, ...(inner.length ? [shape(inner)] : [])]);
  expect(shape(await traceLayers('main', layered()))).toEqual([
    'template main',
    'nesting Consumer',
    'stack Producer',
    ['template producer', ['dynamic worker', 'component tune']],
    'stack Consumer',
    ['template consumer'],
  ]);
});

test.for([
  ['aws', { Ref: 'A' }, { Ref: 'B' }],
  ['azure', "[parameters('a')]", "[parameters('b')]"],
  ['google', '{{ properties["a"] }}', '{{ properties["b"] }}'],
] as const)("an overwritten expression is shown in %s's syntax", async ([provider, ...values]) => {
  const body = "t.parameters({ a: {}, b: {} }); t.outputs.x.value = t.ref('a'); t.outputs.x.value = t.ref('b');";
  const [traced] = await trace('main', { ...within({ 'main.ts': on(provider, body) }), path: 'outputs' });
  expect(traced?.writes.map(({ value }) => value)).toEqual(values);
});

test('a YAML layer has its own lines', async () => {
  const options = within({
    'old.yaml': 'Resources:\n  Jobs:\n    Type: AWS::SQS::Queue\n    Properties:\n      DelaySeconds: 1\n',
    'main.ts': templateFile('t.resources.jobs.properties.delaySeconds = 2;', "{ inherit: 'old' }"),
  });
  expect(await trace('main', { ...options, path: 'Resources.Jobs.Properties' })).toMatchObject([
    {
      writes: [
        { value: 1, name: 'old', line: 5, file: expect.stringMatching(/old\.yaml$/) },
        { value: 2, line: 3 },
      ],
    },
  ]);
});

test.for(['aws', 'azure', 'google'])('no secret is shown on %s, past or present', async (provider) => {
  const options = within({
    'main.ts': on(
      provider,
      `t.parameters.key.default = 'first-hush';
      t.parameters.key({ noEcho: true, default: 'second-hush' });
      t.parameters.gone = { noEcho: true, default: 'third-hush' };
      delete t.parameters.gone;
      t.parameters.relayed.default = 'fourth-hush';
      t.outputs.copy.value = 'copy of second-hush';
      t.nest('child', { parameters: { a_key: 'fifth-hush', b: t.join('sixth-hush', t.ref('key')), c: t.ref('relayed') } });`,
    ),
    'child.ts': on(provider, 'for (const name of ["aKey", "b", "c"]) t.parameters[name].noEcho = true;'),
  });
  const text = JSON.stringify(await trace('main', options));
  expect(text).not.toContain('hush');
  expect(text).toContain('copy of ****');
});

test('a path is read back as it was written, whatever its keys hold', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'binary-ascii' }), { minLength: 1 }), (keys) => {
      expect(parsePath(pathText(['Child'], keys))).toEqual(['Child', ...keys]);
    }),
    { seed: 1 },
  );
});

test.for(['aws', 'azure', 'google'])(
  "a value for a child on %s has one write, under the child's spelling",
  async (provider) => {
    const options = within({
      'main.ts': on(provider, "t.nest('child', { parameters: {\n  disk_size: 'big',\n} });"),
      'child.ts': on(provider, 't.parameters.diskSize = {};'),
    });
    const handed = (await trace('main', options)).filter(({ path }) => /^resources.*size$/i.test(path));
    expect(handed).toMatchObject([{ path: expect.stringMatching(/iskSize$/), writes: [{ value: 'big', line: 4 }] }]);
  },
);
