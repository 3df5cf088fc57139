import { expect, it } from 'vitest';
import { rehearsal } from '../../../src/providers/google/rehearsal/index.js';
import { STAND_IN_PREFIX } from '../../../src/values/stand-ins.js';
import { build, google } from './support.js';

async function rehearse(body, parameters = {}, stackName = 'shop') {
  const notes: string[] = [];
  const world = { stackName, parameters, seed: () => 'c'.repeat(64), note: (note) => notes.push(note) };
  return { notes, ...(await rehearsal.evaluate(await build(body), world)) };
}

it('makes resources in the order of their references, across stacks', async () => {
  const network = google((t) => t.outputs.link({ value: t.ref(t.resource('vpc', 'compute.v1.network')) }), 'network');
  const app = google((t) => {
    t.parameters({ link: {}, size: { type: 'Number' } });
    t.resource('copy', 'compute.v1.disk', { zone: 'z', sizeGb: t.attr('disk', 'sizeGb') });
    t.resource('disk', 'compute.v1.disk', {
      zone: 'z',
      sizeGb: t.fn.expr('properties["size"] * 2'),
      on: t.ref('link'),
    });
  }, 'app');
  const { resources, parameters } = await rehearse((t) => [
    t.parameters.size({ type: 'Number', default: 5 }),
    t.nest(app),
    t.nest(network),
  ]);
  expect([parameters, resources.map(({ id }) => id)]).toEqual([{ size: 5 }, ['network', 'app']]);
  const base = 'https://www.googleapis.com/compute/v1/projects/local-project';
  expect(resources[1].child.resources).toMatchObject([
    {
      id: 'disk',
      physicalId: `${base}/zones/z/disks/disk`,
      definition: { properties: { on: `${base}/global/networks/vpc` } },
    },
    { id: 'copy', definition: { properties: { sizeGb: 10 } } },
  ]);
});

it.each([
  ['properties.get("size", 1) + 1', 6],
  ['properties.get("absent", 1) + 1', 2],
  ['properties.get("absent", {}).get("deeper", [7, 8])[1]', 8],
  ['properties.get("absent", properties.get("size", 1))', 5],
  ['{"a)": none}.get("a)", 1) is none', true],
  ['properties.get("absent") is none and 2 * properties["limits"].get("cpu", 0)', 4],
  ['properties.get("limits", {})', { memory: 1, cpu: 2 }],
  ['"x.get(1, 2)"', 'x.get(1, 2)'],
])("renders Python's get in %s", async (code, value) => {
  const { outputs } = await rehearse((t) => {
    t.parameters({ size: { type: 'Number', default: 5 }, limits: { type: 'Object', default: { memory: 1, cpu: 2 } } });
    t.outputs({ value: { value: t.fn.expr(code) }, text: { value: code } });
  });
  expect(outputs).toEqual({ value, text: code });
});

it('says what it made up, and what name Google would refuse', async () => {
  const { outputs, notes } = await rehearse((t) => {
    const server = t.dynamic('compute_v1_instance', 'web');
    t.outputs.url.value = t.str`http://${t.attr(server, 'networkInterfaces[0].accessConfigs[0].natIP')}/${t.fn.env('deployment')}`;
    t.outputs.topic.value = t.attr(t.resource('news', 'pubsub.v1.topic', { topic: 'latest' }), 'name');
  });
  expect(outputs).toEqual({
    url: expect.stringMatching(/^http:\/\/203\.0\.113\.\d+\/shop$/),
    topic: 'projects/local-project/topics/latest',
  });
  expect(notes).toEqual([
    expect.stringContaining("refuse the name 'webComputeV1Instance'"),
    expect.stringContaining('made up'),
  ]);
});

it('checks values against the schema, but not the stand-in for a secret', async () => {
  const body = (t) =>
    t.parameters({ code: { allowedPattern: '\\d+' }, ports: { type: 'List<Number>', maxValue: 99 }, needed: {} });
  await expect(rehearse(body, { code: '1x', ports: [1, 100] })).rejects.toThrow(
    /'needed' has no value.*'code' must match.*'ports\[1\]' must be at most 99/s,
  );
  const given = { code: STAND_IN_PREFIX + '0'.repeat(32), ports: [], needed: '' };
  expect((await rehearse(body, given)).parameters).toEqual(given);
  await expect(rehearse(body, { cdoe: '1' })).rejects.toThrow("did you mean 'code'");
});

it('refuses what the service would', async () => {
  const pair = (write) => (t) => write(t, t.resource('a', 'x.v1.y'), t.resource('b', 'x.v1.y'));
  await expect(rehearse(pair((t, a, b) => [t.dependsOn(a, b), b.properties({ x: t.ref(a) })]))).rejects.toThrow(
    'a → b → a',
  );
  await expect(rehearse(pair((t, a) => a({ name: t.fn.expr('"b"') })))).rejects.toThrow(/named 'b'.*sparkleUnique/s);
  await expect(rehearse(pair((_, a) => a.properties({ x: '$(ref.c.id)' })))).rejects.toThrow("a refers to 'c'");
  await expect(rehearse(() => {}, {}, 'Shop')).rejects.toThrow('lower-case');
});

it('tells a change in place from one that may replace', () => {
  const compare = (after) => rehearsal.compare('compute.v1.disk', { properties: { zone: 'a' } }, after);
  expect(compare({ properties: { zone: 'a' } })).toBeUndefined();
  expect(compare({ properties: { zone: 'a', sizeGb: 2 }, metadata: {} })).toEqual({
    action: 'modify',
    properties: ['sizeGb', 'metadata'],
  });
  expect(compare({ properties: { zone: 'b' } })).toEqual({ action: 'may-replace', properties: ['zone'] });
});
