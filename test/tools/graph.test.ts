import { expect, test } from 'vitest';
import { type Graph, graph, renderGraph } from '../../src/tools/api.js';
import { layOut } from '../../src/tools/graph/layout.js';
import { templateFile } from '../helpers/project.js';
import { on, within } from './support.js';

const TYPES = { aws: 'AWS::SNS::Topic', azure: 'Microsoft.Storage/storageAccounts', google: 'storage.v1.bucket' };
const edgesOf = ({ edges }: Graph) => edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`.toLowerCase()).sort();

const nested = (provider: keyof typeof TYPES) => {
  const make = (name: string, value = "'a'") =>
    `t.resource('${name}', '${TYPES[provider]}', { displayName: ${value} })`;
  return within({
    'main.ts': on(provider, `t.nest('middle'); t.dependsOn(t.nest('consumer'), ${make('first')});`),
    'middle.ts': on(provider, "t.nest('producer');"),
    'producer.ts': on(
      provider,
      `${make('key')}; t.outputs.link.value = t.ref(${make('store', "t.ref('key')")}); t.outputs.unread.value = 'a';`,
    ),
    'consumer.ts': on(provider, `t.parameters.link = {}; ${make('app', "t.ref('link')")};`),
  });
};

test.for(['aws', 'azure', 'google'] as const)('references, order and wiring are alike on %s', async (provider) => {
  const drawn = await graph('main', nested(provider));
  expect(edgesOf(drawn)).toEqual([
    'consumer/parameters.link reference consumer/resources.app',
    'middle/outputs.link wiring consumer/parameters.link',
    'middle/producer/outputs.link wiring middle/outputs.link',
    'middle/producer/resources.key reference middle/producer/resources.store',
    'middle/producer/resources.store reference middle/producer/outputs.link',
    'resources.first order resources.consumer',
  ]);
  expect(drawn.stacks.map(({ id }) => id.toLowerCase())).toEqual(['middle', 'middle/producer', 'consumer']);
});

test("a YAML template's hand-written references count", async () => {
  const yaml = `Resources:
  A: { Type: AWS::SNS::Topic }
  B: { Type: AWS::SNS::Topic, Properties: { DisplayName: !Sub '\${A.TopicName}' } }
  C: { Type: AWS::SNS::Topic, DependsOn: A, Properties: { DisplayName: !GetAtt B.TopicName } }
`;
  expect(edgesOf(await graph('main', within({ 'main.yaml': yaml })))).toEqual([
    'resources.a order resources.c',
    'resources.a reference resources.b',
    'resources.b reference resources.c',
  ]);
});

test('children are clusters, within each other', async () => {
  const drawn = await graph('main', nested('aws'));
  expect(await renderGraph(drawn)).toMatch(/subgraph \w+ \["Middle \(middle\)"\]\n(.*\n)? {4}subgraph \w+ \["Producer/);
  expect(await renderGraph(drawn, 'dot')).toMatch(/ {4}subgraph cluster_1 \{ label="Producer \(producer\)"/);

  const laid = layOut(drawn);
  for (const [index, { stack }] of drawn.nodes.entries()) {
    const { x, y } = laid.nodes[index];
    const around = drawn.stacks.filter((_, at) => {
      const box = laid.stacks[at];
      return x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
    });
    expect(around.at(-1)?.id ?? '').toBe(stack);
  }
});

test.for(['mermaid', 'dot', 'svg', 'html'] as const)('a name stays text in %s', async (format) => {
  const name = JSON.stringify('"]; <b>&\\\u001b\nend');
  const drawn = await graph('main', within({ 'main.ts': templateFile(`t.resource(t.raw(${name}), ${name});`) }));
  const text = await renderGraph(drawn, format);
  expect(text).not.toContain('\u001b');
  expect(text).not.toContain('\nend');
  if (format === 'dot') expect(text).toContain('label="\\"]; <b>&amp;\\\\');
  else expect(text).not.toMatch(/<b>|"\];/);
});

test('an empty template and a cycle are drawn', async () => {
  const cycle = "t.resource('a', 'A::B::C', { x: t.ref('b') }); t.resource('b', 'A::B::C', { x: t.ref('a') });";
  const options = within({ 'empty.ts': templateFile(''), 'cycle.ts': templateFile(cycle) });
  for (const name of ['empty', 'cycle'])
    expect(await renderGraph(await graph(name, options), 'svg')).not.toMatch(/NaN|Infinity|undefined/);
});

test('the page loads nothing else', async () => {
  const page = await renderGraph(await graph('main', nested('aws')), 'html');
  expect(page).toContain('<svg');
  expect(page).not.toMatch(/\b(src|href)=|@import/);
});

test('a character that reverses text is not drawn', async () => {
  const options = within({ 'main.ts': on('google', "t.resource('a\\u202eb', 'storage.v1.bucket');") });
  expect(await renderGraph(await graph('main', options), 'svg')).toContain('>a\uFFFDb<');
});
