import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { renderPlan } from '../../../src/index.js';
import { failure, setUp, setUpAws } from '../support.js';
import { planBetween, planResources, resource, written } from './support.js';

const topic = { News: resource('SNS::Topic') };
const bucket = (BucketName, more = {}) => resource('S3::Bucket', { BucketName }, more);
const outcomes = ({ dataAtRisk, retained, snapshots }) => ({ dataAtRisk, retained, snapshots });

describe('what becomes of data', () => {
  it.each([
    ['a removal that is retained', { DeletionPolicy: 'Retain' }, undefined, false],
    ['a removal that only UpdateReplacePolicy covers', { UpdateReplacePolicy: 'Retain' }, undefined, true],
    ['a replacement that only DeletionPolicy covers', { DeletionPolicy: 'Retain' }, { DeletionPolicy: 'Retain' }, true],
    ['a replacement that is retained', {}, { UpdateReplacePolicy: 'Retain' }, false],
    ['a replacement whose policy is dropped with it', { UpdateReplacePolicy: 'Retain' }, {}, true],
    ['a snapshot of a type that has none', { DeletionPolicy: 'Snapshot' }, undefined, true],
  ])('in %s', async (_, before, after, isLost) => {
    const plan = await planResources(
      { ...topic, Files: bucket('a', before) },
      { ...topic, ...(after && { Files: bucket('b', after) }) },
    );
    expect(outcomes(plan)).toEqual({
      dataAtRisk: isLost ? ['Files'] : [],
      retained: isLost ? [] : ['Files'],
      snapshots: [],
    });
  });

  it('names a snapshot as one, also the one that a database gets by default', async () => {
    const plan = await planResources(
      { ...topic, Disk: resource('EC2::Volume', {}, { DeletionPolicy: 'Snapshot' }), Db: resource('RDS::DBInstance') },
      topic,
    );
    expect(outcomes(plan)).toEqual({ dataAtRisk: ['Db', 'Disk'], retained: [], snapshots: ['Db', 'Disk'] });
    expect(await renderPlan(plan)).toMatch(/Disk +AWS::EC2::Volume +\[holds data\] \[snapshot\]/);
  });

  it('puts a nested stack at risk only for what is lost in it, or if its contents are unknown', async () => {
    const child = (more) => [written({ Resources: { Files: bucket(undefined, more) } }), {}];
    const Opaque = resource('CloudFormation::Stack', { TemplateURL: 'https://example.com/child.json' });
    const before = written(
      { Resources: { ...topic, Opaque } },
      { Kept: child({ DeletionPolicy: 'Retain' }), Lost: child({}), Whole: child({}) },
    ).overrides((t) => {
      t.Resources.Whole.DeletionPolicy = 'Retain';
    });
    const plan = await planBetween(before, written({ Resources: topic }));
    expect(plan.dataAtRisk.toSorted()).toEqual(['Lost', 'Lost/Files', 'Opaque']);
    expect(plan.retained).toEqual(['Kept/Files', 'Whole', 'Whole/Files']);
  });

  it("is in a destroy's plan, through a child's conditions and loops", async () => {
    const child = written({
      Transform: 'AWS::LanguageExtensions',
      Parameters: { Stage: { Type: 'String' } },
      Conditions: { Live: { 'Fn::Equals': [{ Ref: 'Stage' }, 'prod'] }, Test: { 'Fn::Not': [{ Condition: 'Live' }] } },
      Resources: {
        Kept: bucket(undefined, { DeletionPolicy: { 'Fn::If': ['Live', 'Retain', 'Delete'] } }),
        Absent: bucket(undefined, { Condition: 'Test' }),
        'Fn::ForEach::Logs': ['Name', ['A', 'B'], { 'Log${Name}': resource('Logs::LogGroup') }],
      },
    });
    const { stacks } = await setUp();
    await stacks.create('app', { file: written({}, { Data: [child, { Stage: 'prod' }] }) });
    const { plan } = await stacks.destroy('app');
    expect(outcomes(plan)).toEqual({
      dataAtRisk: ['Data', 'Data/LogA', 'Data/LogB'],
      retained: ['Data/Kept'],
      snapshots: [],
    });
  });
});

describe('protect_data', () => {
  const yaml =
    'Parameters: { Name: { Type: String, Default: a } }\nResources: { Files: { Type: AWS::S3::Bucket, Properties: { BucketName: !Ref Name } } }';
  const parameters = { Name: 'b' };
  async function deployed(settings, more = {}) {
    const project = await setUp(settings, { 'sparkleformation/app.yaml': yaml }, more);
    await project.stacks.create('app', { file: 'app', parameters: { Name: 'a' } });
    return project;
  }

  it.each([
    ['update', (stacks, more) => stacks.update('app', { parameters, ...more })],
    [
      'realize',
      (stacks, more) => stacks.plan('app', { parameters, planName: 'p' }).then(() => stacks.realize('app', more)),
    ],
    ['destroy', (stacks, more) => stacks.destroy('app', more)],
    ['deploy', (stacks, more) => stacks.deploy([], more)],
    ['destroyAll', (stacks, more) => stacks.destroyAll(more)],
  ])('stops %s until the resource is named', async (_, run) => {
    const { stacks } = await deployed({ protect_data: true, stacks: { app: { parameters } } });
    const problem = (more) => run(stacks, more).then((result) => JSON.stringify(result.stacks?.[0].problems), String);
    expect(await problem({})).toContain('--allow-data-loss Files');
    expect(await problem({ allowDataLoss: ['Other', 'other:Files', '*'] })).toContain('--allow-data-loss Files');
    expect((await stacks.describe('app')).parameters).toEqual({ Name: 'a' });
    expect(await problem({ allowDataLoss: ['app:Files'] })).toBeUndefined();
    expect((await stacks.describe('app').catch(() => undefined))?.parameters.Name).not.toBe('a');
  });

  it.each([
    [{ locations: { local: { protect_data: true } } }, true],
    [{ stacks: { app: { protect_data: true } } }, true],
    [{ stacks: { main: { name: 'app', protect_data: true } } }, true],
    [{ protect_data: true, locations: { local: { protect_data: false } } }, false],
    [{ locations: { local: { protect_data: true } }, stacks: { app: { protect_data: false } } }, false],
    [{}, false],
  ])('as %j is on: %s', async (settings, isOn) => {
    const { stacks } = await deployed(settings);
    expect(
      await stacks.destroy('app').then(
        () => false,
        ({ message }) => message.includes('protect_data'),
      ),
    ).toBe(isOn);
  });

  it('refuses a value that is not true or false', async () => {
    expect(await failure(deployed({ locations: { local: { protect_data: 'ture' } } }))).toContain(
      'use true, false or all',
    );
  });

  it("asks about each resource, and a nested stack's name does not cover its contents", async () => {
    const asked = [];
    const confirmDataLoss = (path) => asked.push(path) > 2;
    const { stacks } = await setUp({ protect_data: true }, {}, { confirmDataLoss });
    await stacks.create('app', {
      file: written({}, { Data: [written({ Resources: { A: bucket(), B: bucket() } }), {}] }),
    });
    expect(await failure(stacks.destroy('app', { allowDataLoss: ['Data'] }))).toContain('lost in Data/A, Data/B');
    await failure(stacks.destroy('app', { allowDataLoss: ['Data/A'] }));
    await stacks.destroy('app');
    expect(asked).toEqual(['Data/A', 'Data/B', 'Data/A', 'Data/B']);
  });

  it('leaves no change set behind', async () => {
    const { stacks, aws } = await setUpAws({ protect_data: true });
    await stacks.create('app', { file: written({ Resources: { ...topic, Files: bucket() } }) });
    await failure(stacks.update('app', { file: written({ Resources: topic }) }));
    expect(aws.inputs('DeleteChangeSet')).toHaveLength(1);
    expect(aws.inputs('ExecuteChangeSet')).toHaveLength(1);
  });

  it('guards a saved plan that has no values, access or retention, which is still shown and realized', async () => {
    const { stacks, folder } = await deployed({ protect_data: true });
    await stacks.plan('app', { parameters, planName: 'old' });
    const file = join(folder, '.sfn-state/plans/local/app/old.json');
    const added = ['values', 'disposal', 'retained', 'snapshots', 'access'];
    const saved = JSON.parse(readFileSync(file, 'utf8'), (key, value) => (added.includes(key) ? undefined : value));
    writeFileSync(file, JSON.stringify({ ...saved, shown: { ...saved.shown, access: 'none' } }));
    expect(await failure(stacks.realize('app'))).toContain('damaged');
    writeFileSync(file, JSON.stringify(saved));
    expect(await failure(stacks.realize('app'))).toContain('--allow-data-loss Files');
    const { plan } = await stacks.realize('app', { allowDataLoss: ['Files'] });
    expect(await renderPlan(plan)).toMatch(/replace +Files.*BucketName.*DATA MAY BE LOST/s);
  });
});

it('shows what may follow from an output that an earlier stack of the set will change', async () => {
  const source = (name) => `Resources: { Q: { Type: AWS::SQS::Queue, Properties: { QueueName: ${name} } } }
Outputs: { Name: { Value: !GetAtt Q.QueueName } }`;
  const user = `Parameters: { Name: { Type: String } }
Resources:
  Files: { Type: AWS::S3::Bucket, Properties: { BucketName: !Ref Name } }
  Logs: { Type: AWS::Logs::LogGroup, Properties: { LogGroupName: !Ref Files } }
  Tagged: { Type: AWS::S3::Bucket, Properties: { Tags: [{ Key: a, Value: !Ref Name }] } }
  Apart: { Type: AWS::S3::Bucket }`;
  const { stacks, open, folder } = await setUp(
    { stacks: { source: {}, user: { apply_stack: 'source' } } },
    { 'sparkleformation/source.yaml': source('a'), 'sparkleformation/user.yaml': user },
  );
  await stacks.deploy();
  writeFileSync(join(folder, 'sparkleformation/source.yaml'), source('b'));
  const { plan } = (await (await open()).deploy([], { planOnly: true })).stacks[1];
  expect(plan.changes.map(({ action, id }) => `${action} ${id}`)).toEqual([
    'may-replace Files',
    'may-replace Logs',
    'modify Tagged',
  ]);
  expect(plan.dataAtRisk).toEqual(['Files', 'Logs']);
  expect(plan.changes[0].values).toMatchObject([{ path: 'Properties.BucketName', before: 'a', unknown: true }]);
});

it.each([
  [{ protect_data: true }, '--allow-data-loss Files'],
  [{ termination_protection: true }, 'has termination protection'],
])('destroying all stacks touches none if a later one has %o', async (protection, reason) => {
  const files = {
    'sparkleformation/data.json': JSON.stringify({ Resources: { Files: bucket('a') } }),
    'sparkleformation/app.json': JSON.stringify({ Resources: topic }),
  };
  const { stacks } = await setUp({ stacks: { data: protection, app: { apply_stack: ['data'] } } }, files);
  await stacks.deploy();
  const result = await stacks.destroyAll();
  expect(result.stacks.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual(['app skipped', 'data failed']);
  expect(JSON.stringify(result.stacks[1].problems)).toContain(reason);
  expect(await stacks.list()).toHaveLength(2);
});

it.each([
  ['SQS::Queue', 'SNS::Subscription'],
  ['DynamoDB::Table', 'DynamoDB::GlobalTable'],
])('a stateful %s that becomes a %s is replaced, and its data is at risk', async (before, after) => {
  const plan = await planResources({ Data: resource(before) }, { Data: resource(after) });
  expect(plan).toMatchObject({ changes: [{ id: 'Data', action: 'replace' }], dataAtRisk: ['Data'] });
});

describe('data that is left behind', () => {
  const kept = { DeletionPolicy: 'Retain', UpdateReplacePolicy: 'Retain' };
  const table = (more = kept) => resource('DynamoDB::Table', {}, more);

  it.each([
    ['a replacement', { Files: bucket('a', kept) }, { Files: bucket('b', kept) }, ['Files']],
    ['a new logical name', { Orders: table() }, { Sales: table() }, ['Orders']],
    ['a related type', { Orders: table() }, { Sales: resource('DynamoDB::GlobalTable') }, ['Orders']],
    ['a removal with nothing in its place', { ...topic, Orders: table() }, { ...topic, Files: bucket('a') }, []],
    ['a deletion', { Orders: table({}) }, { Sales: table({}) }, []],
    ['a role', { A: resource('IAM::Role', {}, kept) }, { B: resource('IAM::Role', {}, kept) }, []],
  ])('by %s', async (_, before, after, paths) => {
    const plan = await planResources(before, after);
    expect(plan.dataLeftBehind).toEqual(paths);
    for (const format of ['text', 'markdown'])
      expect((await renderPlan(plan, { format })).includes('DATA IS LEFT BEHIND')).toBe(paths.length > 0);
  });

  it.each([
    { protect_data: 'all' },
    { location: 'here', locations: { here: { provider: 'local', protect_data: 'all' } } },
  ])('stops a change under %j until it is named, and no destroy', async (settings) => {
    const { stacks } = await setUp(settings);
    await stacks.create('app', { file: written({ Resources: { Orders: table() } }) });
    const file = written({ Resources: { Sales: table() } });
    expect(await failure(stacks.update('app', { file }))).toContain('data would be left behind in Orders');
    expect((await stacks.update('app', { file, allowDataLoss: ['Orders'] })).outcome).toBe('updated');
    expect((await stacks.destroy('app')).outcome).toBe('destroyed');
  });

  it('stops nothing under protect_data: true', async () => {
    const { stacks } = await setUp({ protect_data: true });
    await stacks.create('app', { file: written({ Resources: { Orders: table() } }) });
    expect((await stacks.update('app', { file: written({ Resources: { Sales: table() } }) })).outcome).toBe('updated');
  });
});
