import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { renderGraph } from '../../src/index.js';
import { sfn } from '../helpers/project.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { failure, setUp, setUpAws } from './support.js';

const topic = (name) => `Resources:\n  News: { Type: AWS::SNS::Topic, Properties: { DisplayName: ${name} } }\n`;
const exporting = (name, value = 'jobs', body = topic('base')) =>
  `${body}Outputs:\n  Out: { Value: ${value}, Export: { Name: ${name} } }\n`;
const importing = (name) => topic(`{ Fn::ImportValue: ${name} }`);
const STAGE = 'Parameters:\n  Stage: { Type: String, Default: dev }\n';
const outcomes = ({ stacks }) => stacks.map(({ name, outcome }) => `${name} ${outcome}`);
const paths = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`sparkleformation/${name}.yaml`, text]));

async function begin(stacks, files, start = setUp, settings = {}) {
  const made = await start({ stacks, concurrency: 1, ...settings }, paths(files));
  const edit = (next) => {
    for (const [path, text] of Object.entries(paths(next))) writeFileSync(join(made.folder, path), text);
    return made.open();
  };
  return { ...made, edit };
}

describe.each([
  ['the local location', setUp],
  ['a cloud', setUpAws],
])('in %s', (_, start) => {
  it('exporters are deployed first and destroyed last, by names that parameters decide', async () => {
    const name = "{ Fn::Sub: '${Stage}-jobs' }";
    const files = { app: STAGE + importing(name), base: STAGE + exporting(name) };
    const { stacks } = await begin({ app: {}, base: {} }, files, start, { parameters: { Stage: 'live' } });
    const preview = await stacks.deploy([], { planOnly: true });
    expect([preview.ok, outcomes(preview)]).toEqual([true, ['base planned', 'app planned']]);
    expect(outcomes(await stacks.deploy())).toEqual(['base created', 'app created']);
    expect(outcomes(await stacks.destroyAll())).toEqual(['app destroyed', 'base destroyed']);
  });

  it.each([{}, { depends_on: ['base'] }, { apply_stack: ['base'] }])(
    'an export goes together with its import, where the importer has %j',
    async (app) => {
      const { stacks, edit } = await begin({ base: {}, app }, { base: exporting('a'), app: importing('a') }, start);
      await stacks.deploy();
      const next = await edit({ base: topic('base'), app: topic('own') });
      const preview = await next.deploy([], { planOnly: true });
      expect([preview.ok, preview.stacks[0].plan.notes]).toEqual([true, []]);
      expect(outcomes(await next.deploy())).toEqual(['app updated', 'base updated']);
    },
  );

  it('a preview fails if an export that goes is still imported', async () => {
    const { stacks, edit } = await begin({ base: {}, app: {} }, { base: exporting('a'), app: importing('a') }, start);
    await stacks.deploy();
    const { ok, stacks: results } = await (await edit({ base: topic('base') })).deploy([], { planOnly: true });
    expect([ok, results[0].plan.failure]).toEqual([false, expect.stringMatching(/'a' cannot be deleted.*'app'/)]);
  });
});

it('an importer goes first when it lets go of an export whose value changes', async () => {
  const { stacks, edit } = await begin(
    { base: {}, app: { depends_on: ['base'] } },
    { base: exporting('a'), app: importing('a') },
  );
  await stacks.deploy();
  const next = await edit({ base: exporting('a', 'mail'), app: topic('own') });
  expect(outcomes(await next.deploy())).toEqual(['app updated', 'base updated']);
});

it('an importer that goes first still gets the new outputs that it applies', async () => {
  const base = (size, more = '') => `${topic('base')}Outputs:\n  Size: { Value: ${size} }\n${more}`;
  const app = (name) => `Parameters:\n  Size: { Type: String }\n${topic(name)}`;
  const { stacks, edit } = await begin(
    { base: {}, app: { apply_stack: ['base'] } },
    { base: base('s', '  Out: { Value: x, Export: { Name: a } }\n'), app: app('{ Fn::ImportValue: a }') },
  );
  await stacks.deploy();
  expect((await (await edit({ base: base('l'), app: app('own') })).deploy()).ok).toBe(true);
  expect((await stacks.describe('app')).parameters).toEqual({ Size: 'l' });
});

it('a stack that exists begins to import a new export, and an export moves to another stack', async () => {
  const files = { app: topic('own'), next: topic('next'), base: exporting('a') };
  const { stacks, edit } = await begin({ app: {}, next: {}, base: {} }, files);
  await stacks.deploy();
  const next = await edit({ app: importing('b'), next: exporting('a'), base: exporting('b') });
  expect((await next.deploy([], { planOnly: true })).ok).toBe(true);
  expect(outcomes(await next.deploy())).toEqual(['base updated', 'app updated', 'next updated']);
});

it('a preview fails if two stacks would export one name', async () => {
  const { stacks } = await begin({ one: {}, two: {} }, { one: exporting('a'), two: exporting('a') });
  expect((await stacks.deploy([], { planOnly: true })).stacks[1].problems[0].message).toContain(
    "has the export 'a' too",
  );
});

it('Fn::GetStackOutput orders stacks, and its reader is in the preview when the output changes', async () => {
  const app = topic('{ Fn::GetStackOutput: { StackName: base, OutputName: Out } }');
  const { stacks, edit } = await begin({ app: {}, base: {} }, { app, base: exporting('a') });
  expect(outcomes(await stacks.deploy())).toEqual(['base created', 'app created']);
  const preview = await (await edit({ base: exporting('a', 'mail') })).deploy([], { planOnly: true });
  expect(preview.stacks[1].plan.changes).toMatchObject([{ id: 'News', action: 'modify' }]);
});

it('stacks that import from each other are spelled out at first, and deploy once the exports exist', async () => {
  const [one, two] = [exporting('a', 'x', importing('b')), exporting('b', 'x', importing('a'))];
  const { stacks, edit, told } = await begin({ one: {}, two: {} }, { one, two });
  expect((await stacks.deploy([], { planOnly: true })).stacks).toHaveLength(2);
  expect(told.warnings).toEqual([expect.stringContaining('two → one → two')]);
  await (await edit({ one: exporting('a', 'x'), two })).deploy();
  expect((await (await edit({ one })).deploy()).ok).toBe(true);
});

it('a named stack brings an exporter along only while the export is missing', async () => {
  const { stacks } = await begin({ app: {}, base: {} }, { app: importing('a'), base: exporting('a') });
  expect(outcomes(await stacks.deploy(['app']))).toEqual(['base created', 'app created']);
  expect(outcomes(await stacks.deploy(['app']))).toEqual(['app unchanged']);
});

it('exclusively takes only the named stacks, in the order of the whole set', async () => {
  const listed = { c: { file: 'x', depends_on: ['b'] }, b: { file: 'x', depends_on: ['a'] }, a: { file: 'x' } };
  const { stacks } = await begin(listed, { x: topic('x') });
  expect(outcomes(await stacks.deploy(['c', 'a'], { exclusively: true }))).toEqual(['a created', 'c created']);
  expect(await failure(stacks.deploy([], { exclusively: true }))).toContain('needs the names');
});

it('--plan-only exits with 1 when the run would fail, and plan only says so', async () => {
  const { stacks, edit, folder } = await begin({ base: {}, app: {} }, { base: exporting('a'), app: importing('a') });
  await stacks.deploy();
  await edit({ base: topic('base') });
  const commands = ['deploy --plan-only', 'update base --file base --plan-only', 'plan base --file base'];
  const runs = await Promise.all(commands.map((command) => sfn(folder, command.split(' '))));
  expect(runs.map(({ status }) => status)).toEqual([1, 1, 0]);
  for (const { stdout } of runs) expect(stdout).toContain('imported by app');
});

it('the graph of a set has its values and its order, and asks no cloud', async () => {
  const listed = {
    app: { apply_stack: ['base', 'shared'], apply_mapping: { Out: 'Stage' }, parameters: { Key: { env: 'NOT_SET' } } },
    base: {},
    audit: { file: 'base', location: 'local', depends_on: ['app'] },
  };
  const app = `${STAGE}  Key: { Type: String, NoEcho: true }\n${importing('a')}`;
  const { stacks, aws } = await begin(listed, { app, base: exporting('a') }, setUpAws);
  const graph = await stacks.graph();
  expect(graph.edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`.replace(/\w+__/g, ''))).toEqual([
    'base wiring base/outputs/Out',
    'base/outputs/Out wiring app/parameters/Stage',
    'app/parameters/Stage wiring app',
    'base/outputs/Out wiring app',
    'app order audit',
    'shared order app',
  ]);
  expect(graph.nodes.map(({ name, type }) => `${name}: ${type}`)).toEqual(
    expect.arrayContaining(['app: stack in cloud', 'audit: stack in local, template base', 'Out: export a']),
  );
  expect(aws.calls).toEqual([]);
  for (const format of ['mermaid', 'dot', 'svg', 'html']) expect(await renderGraph(graph, format)).toContain('audit');
});

it.each([
  [{ tags: { stage: 'live' } }, true],
  [{ location: 'elsewhere' }, false],
  [{ stacks: { app: { name: 'app-live' } } }, false],
  [{ stacks: { app: false } }, false],
])('destroying all beside an environment with %j warns: %s', async (live, warns) => {
  const settings = { locations: { elsewhere: { provider: 'local' } }, environments: { dev: {}, live } };
  const { open, told } = await begin({ app: {} }, { app: topic('x') }, setUp, settings);
  await (await open({ env: 'dev' })).destroyAll();
  expect(told.warnings).toEqual(warns ? [expect.stringContaining("of the environment 'live'")] : []);
});

const CLOUD = { region: 'us-east-1', endpoint: 'http://127.0.0.1:9' };
it.each([
  ['two rehearsals', { provider: 'local' }, { provider: 'local' }, []],
  ['two regions', CLOUD, { ...CLOUD, region: 'eu-west-1' }, []],
  ['one region', CLOUD, { ...CLOUD, provider: 'aws', protect_data: true }, [/the one used without --env/]],
])('an environment and the top level have locations of their own, which are %s', async (_, a, b, warnings) => {
  const { endpoint } = await startAws();
  const locations = JSON.parse(JSON.stringify({ a, b }).replaceAll(CLOUD.endpoint, endpoint));
  const settings = { location: 'a', locations, environments: { dev: { location: 'b' } } };
  const { open, told } = await begin({ app: {} }, { app: topic('x') }, setUp, settings);
  await (await open({ env: 'dev' })).destroyAll();
  expect(told.warnings).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
});

it('a preview says how to rename an export that is in use, and a removal that it will fail', async () => {
  const { stacks, edit, open } = await begin({ base: {}, app: {} }, { base: exporting('a'), app: importing('a') });
  await stacks.deploy();
  const next = await edit({ base: exporting('b'), app: importing('b') });
  expect((await next.deploy([], { planOnly: true })).stacks[0].problems).toMatchObject([
    { message: expect.stringMatching(/^this would fail: the export 'a'/), hint: expect.stringContaining('later run') },
  ]);
  const shown = [];
  const asking = await open({ confirm: (plan) => shown.push(plan) && false });
  await asking.destroy('base').catch(() => undefined);
  expect(shown[0].failure).toBe("the export 'a' cannot be deleted, as it is in use by 'app'");
});

it('a plan that keeps the deployed template warns once the listed one differs', async () => {
  const { stacks, edit, told } = await begin({ app: {} }, { app: topic('one') });
  await stacks.deploy();
  await stacks.plan('app');
  expect(told.warnings).toEqual([]);
  expect((await (await edit({ app: topic('two') })).plan('app')).empty).toBe(true);
  await (await edit({ app: 'Resources: [' })).plan('app');
  expect(told.warnings).toEqual([expect.stringContaining('differs'), expect.stringContaining('could not be compared')]);
});
