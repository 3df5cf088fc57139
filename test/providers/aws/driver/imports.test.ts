import { expect, it } from 'vitest';
import { failure as failing, lines, nest, queue, setUp } from './support.js';

const BUCKET = 'AWS::S3::Bucket';
const bucket = (Properties = {}, more = {}) => ({
  Type: BUCKET,
  DeletionPolicy: 'Retain',
  Properties: { BucketName: 'files', ...Properties },
  ...more,
});
const adopting = (stack = '', more = {}) => ({
  adoptions: [{ stack, id: 'Files', type: BUCKET, identifier: { BucketName: 'files' } }],
  ...more,
});
const messageOf = (promise) =>
  promise.then(
    () => 'it succeeded',
    (error) => error.message,
  );

async function begin(options = {}) {
  const context = await setUp(options);
  const { aws } = context;
  aws.cloud.existing.push({ type: BUCKET, identifier: { BucketName: 'files' } });
  aws.cloud.stepsPerPoll = 20;
  aws.cloud.pageSize = 20;
  const imports = () => aws.inputs('CreateChangeSet').filter((each) => each.ChangeSetType === 'IMPORT');
  const idOf = (path = 'app') => aws.cloud.at(path).resources.get('Files')?.physicalId;
  return { ...context, imports, idOf };
}

const FULL = {
  Parameters: { Name: { Type: 'String' }, Other: { Type: 'String', Default: 'x' } },
  Resources: { Files: bucket({ BucketName: { Ref: 'Name' } }), Jobs: queue({ Target: { Ref: 'Files' } }) },
  Outputs: { Files: { Value: { Ref: 'Files' } } },
};
const FULL_REQUEST = adopting('', {
  parameters: { Name: 'files' },
  tags: { team: 'ops' },
  notificationTopics: ['arn:x'],
});

it.each(['change-set', 'direct'])('makes a new stack by an import and then an update (%s)', async (method) => {
  const { aws, plan, run, driver, leftovers, idOf, imports } = await begin({
    settings: { method, serviceRoleArn: 'arn:aws:iam::123456789012:role/deploy' },
  });
  const planned = await plan(FULL, FULL_REQUEST);
  expect(lines(planned)).toEqual(['import Files', 'add Jobs']);
  await driver.discard(planned);
  expect([leftovers(), await driver.list()]).toEqual([[], []]);

  expect((await run(FULL, FULL_REQUEST)).outcome).toEqual({ ok: true, status: 'UPDATE_COMPLETE' });
  expect(await driver.describe('app')).toMatchObject({ outputs: { Files: 'files' }, tags: { team: 'ops' } });
  expect([idOf(), aws.cloud.lost, leftovers()]).toEqual(['files', [], []]);
  expect((await plan(FULL, FULL_REQUEST)).empty).toBe(true);
  expect(imports()).toHaveLength(2);
});

it('imports into a stack whose parameters, text and other resources change in the same plan', async () => {
  const { aws, plan, run, idOf } = await begin();
  const Parameters = { Delay: { Type: 'String' }, Token: { Type: 'String', NoEcho: true } };
  const Jobs = queue({ Delay: { Ref: 'Delay' }, Note: 'Café' });
  await run(
    { Parameters, Resources: { Jobs, Old: queue() } },
    { parameters: { Delay: '1', Token: 'hush' }, tags: { a: 'b' } },
  );
  const Files = bucket(
    {
      LoggingConfiguration: { DestinationBucketName: { Ref: 'Logs' } },
      Tags: [{ Key: 'k', Value: { 'Fn::If': ['On', 'a', 'b'] } }],
    },
    { DependsOn: ['Jobs', 'Logs'], DeletionPolicy: 'Delete' },
  );
  const next = { Parameters, Conditions: { On: { 'Fn::Equals': [1, 1] } }, Resources: { Jobs, Logs: queue(), Files } };
  const request = adopting('', { parameters: { Delay: '2' }, keep: ['Token'], tags: { a: 'c' } });
  expect(lines(await plan(next, request))).toEqual([
    'modify Jobs Delay',
    'add Logs',
    'import Files',
    'modify Files LoggingConfiguration',
    'remove Old',
  ]);
  expect((await run(next, request)).outcome.ok).toBe(true);
  expect([idOf(), aws.cloud.lost, aws.cloud.at('app').template]).toEqual(['files', ['Old'], next]);
});

it.each(['before', 'after'])(
  'goes on with the same plan, or a new one, if it stops %s the import has ended',
  async (when) => {
    for (const way of ['same plan', 'new plan']) {
      const { aws, driver, request, run, idOf, imports } = await begin();
      const sent = request(FULL, FULL_REQUEST);
      const plan = JSON.parse(JSON.stringify(await driver.plan(sent)));
      const stop = new AbortController();
      aws.cloud.stepsPerPoll = 1;
      const wanted = when === 'before' ? 'IMPORT_IN_PROGRESS' : 'IMPORT_COMPLETE';
      const onEvent = ({ id, status }) => id === 'app' && status === wanted && stop.abort();
      await expect((await driver.apply(plan, sent)).watch(onEvent, stop.signal)).rejects.toThrow();
      expect(aws.cloud.at('app').status).toBe(wanted);
      aws.cloud.stepsPerPoll = 20;
      if (way === 'same plan') expect((await (await driver.apply(plan, sent)).watch(() => {})).ok).toBe(true);
      else {
        expect((await driver.describe('app')).isPartlyCreated).toBe(true);
        expect(lines((await run(FULL, FULL_REQUEST)).plan)).toEqual(['add Jobs']);
      }
      expect([idOf(), imports().length, aws.cloud.at('app').outputs]).toEqual(['files', 1, { Files: 'files' }]);
      expect(await messageOf(driver.apply(plan, sent))).toMatch('has changed since this plan was made');
    }
  },
);

it('stops after the import if the update would do more than was approved', async () => {
  const { aws, driver, request } = await begin();
  const sent = request(FULL, FULL_REQUEST);
  const plan = await driver.plan(sent);
  const operation = await driver.apply({ ...plan, changes: plan.changes.slice(0, 1) }, sent);
  expect((await operation.watch(() => {})).cause.reason).toMatch('more than was approved: add Jobs');
  expect([...aws.cloud.at('app').resources.keys()]).toEqual(['Files']);
});

it('does not update after a failed import, and keeps the resource after a failed update', async () => {
  const { aws, run, idOf } = await begin();
  await run({ Resources: { Jobs: queue() } });
  const next = { Resources: { Jobs: queue(), Files: bucket(), Bad: failing() } };
  aws.cloud.importFailure = 'Access denied';
  expect((await run(next, adopting())).outcome).toMatchObject({
    status: 'IMPORT_ROLLBACK_COMPLETE',
    cause: { id: 'Files', reason: 'Access denied' },
  });
  aws.cloud.importFailure = undefined;
  expect((await run(next, adopting())).outcome).toMatchObject({ ok: false, cause: { id: 'Bad' } });
  expect([idOf(), aws.cloud.lost]).toEqual(['files', []]);
});

it('imports into a nested stack that exists, with a parameter that is new there', async () => {
  const { aws, plan, run, idOf } = await begin();
  const Outputs = { Url: { Value: { Ref: 'Jobs' } } };
  const User = queue({ QueueName: { 'Fn::GetAtt': ['Data', 'Outputs.Url'] } });
  await run({ Resources: { Data: nest({ Resources: { Jobs: queue() }, Outputs }), User } });
  const { Parameters, Resources } = FULL;
  const Data = nest(
    { Parameters, Resources: { Jobs: queue(), Files: Resources.Files }, Outputs },
    { Name: { Ref: 'Name' } },
  );
  const next = { Parameters, Resources: { Data, User } };
  const request = adopting('Data', { parameters: { Name: 'files' } });
  expect(lines(await plan(next, request))).toContain('import Data/Files');
  const { outcome, events } = await run(next, request);
  expect([outcome.ok, idOf('app/Data'), aws.cloud.lost]).toEqual([true, 'files', []]);
  const imported = events.filter(({ status }) => status === 'IMPORT_COMPLETE').map(({ stack, id }) => [stack, id]);
  expect(imported).toEqual([
    ['Data', 'Files'],
    ['', 'Data'],
  ]);
  expect((await plan(next, request)).empty).toBe(true);
});

it('imports by name into a nested stack that is new, and nothing that was not asked for', async () => {
  const { aws, plan, run, idOf, leftovers } = await begin();
  const inChild = (Resources) => ({ Resources: { Data: nest({ Resources }) } });
  const refusal = (Resources, more?) => messageOf(plan(inChild(Resources), adopting('Data', more)));
  expect(await refusal({ Files: bucket({ BucketName: { 'Fn::Sub': 'files' } }) })).toMatch(
    /Data does not exist yet.*BucketName.*plain text/s,
  );
  expect(await refusal({ Files: bucket({}, { DeletionPolicy: 'Delete' }) })).toMatch('whose DeletionPolicy is Retain');
  expect(await refusal({ Files: bucket() }, { nestedChangeSets: false })).toMatch('no change set covers it');
  aws.cloud.existing.push({ type: BUCKET, identifier: { BucketName: 'logs' } });
  expect(await refusal({ Files: bucket(), Logs: bucket({ BucketName: 'logs' }) })).toMatch(
    'Data/Logs would be imported too',
  );
  const [files] = aws.cloud.existing.splice(0);
  expect(await refusal({ Files: bucket() })).toMatch('it does not exist, or another stack holds it');
  expect(leftovers()).toEqual([]);

  aws.cloud.existing.push(files);
  const { plan: planned, outcome } = await run(inChild({ Files: bucket() }), adopting('Data'));
  expect([lines(planned), outcome.ok, idOf('app/Data')]).toEqual([['add Data', 'import Data/Files'], true, 'files']);
});

it('nests a stack that exists, one level deep', async () => {
  const { aws, plan, run } = await begin();
  const inner = { Resources: { Jobs: queue() } };
  await run(inner, { name: 'lone' });
  const identifier = { StackId: aws.cloud.find('lone').id };
  const request = (stack) => ({ adoptions: [{ stack, id: 'Lone', type: 'AWS::CloudFormation::Stack', identifier }] });
  const parent = { Resources: { Lone: { ...nest(inner), DeletionPolicy: 'Retain' } } };
  expect(await messageOf(plan({ Resources: { Deep: nest(parent) } }, request('Deep')))).toMatch(
    'only into a root stack',
  );
  const { plan: planned, outcome } = await run(parent, request(''));
  expect([lines(planned), outcome.ok]).toEqual([['import Lone', 'import Lone/Jobs'], true]);
  expect(aws.cloud.at('app/Lone').name).toBe('lone');
});

it('skips a resource whose condition is false', async () => {
  const { run, imports } = await begin();
  const Resources = { Jobs: queue(), Files: bucket({}, { Condition: 'On' }) };
  const { plan, outcome } = await run({ Conditions: { On: { 'Fn::Equals': [1, 2] } }, Resources }, adopting());
  expect([lines(plan), outcome.ok, imports()]).toEqual([['add Jobs'], true, []]);
});

it('refuses, while planning, what cannot be imported, and leaves nothing behind', async () => {
  const { aws, plan, run, driver, leftovers } = await begin();
  const refusal = (Resources, request = adopting()) => messageOf(plan({ Resources }, request));
  expect(await refusal({ Jobs: queue(), Files: bucket({ BucketName: { Ref: 'Jobs' } }) })).toMatch(
    /its BucketName reads Jobs, which the stack does not have yet, and setting it after the import would replace/,
  );
  const [adoption] = adopting().adoptions;
  const gone = { adoptions: [{ ...adoption, identifier: { BucketName: 'gone' } }] };
  expect(await refusal({ Files: bucket({ BucketName: 'gone' }) }, gone)).toMatch(
    "Files cannot adopt 'gone': it does not exist",
  );
  const policy = { adoptions: [{ ...adoption, type: 'AWS::IAM::Policy', identifier: { Id: 'p' } }] };
  expect(await refusal({ Files: { Type: 'AWS::IAM::Policy' } }, policy)).toMatch('does not import AWS::IAM::Policy');
  expect([leftovers(), await driver.list()]).toEqual([[], []]);

  await run({ Resources: { Files: bucket() } }, adopting('', { name: 'first' }));
  expect(await refusal({ Files: bucket() })).toMatch(/the stack 'first' holds it.*release it first/s);
  const renamed = { name: 'first', mode: 'update', adoptions: [{ ...adoption, id: 'New' }] };
  expect(await refusal({ New: bucket() }, renamed)).toMatch('t.keepName');
  expect([leftovers(), aws.cloud.lookUp('app')]).toEqual([[], undefined]);
});

it('refuses to import under a name that the same update changes', async () => {
  const { plan, run } = await begin();
  await run({ Parameters: FULL.Parameters, Resources: { Jobs: queue() } }, { parameters: { Name: 'old' } });
  expect(await messageOf(plan(FULL, FULL_REQUEST))).toMatch('its BucketName reads Name, which this update changes');
});

it('is tested against a server that refuses a wrong import', async () => {
  const { aws, run } = await begin();
  await run({ Resources: { Jobs: queue() } });
  const good = { Resources: { Jobs: queue(), Files: bucket() } };
  const send = async (template, more = {}, key = 'BucketName') => {
    const entry = 'ResourcesToImport.member.1';
    const body = new URLSearchParams({
      ...{ Action: 'CreateChangeSet', StackName: 'app', ChangeSetName: 'by-hand', ChangeSetType: 'IMPORT' },
      ...{ TemplateBody: JSON.stringify(template), ...more },
      [`${entry}.ResourceType`]: BUCKET,
      [`${entry}.LogicalResourceId`]: 'Files',
      [`${entry}.ResourceIdentifier.entry.1.key`]: key,
      [`${entry}.ResourceIdentifier.entry.1.value`]: 'files',
    });
    return (await fetch(aws.endpoint, { method: 'POST', body })).text();
  };
  const withResources = (more) => ({ Resources: { ...good.Resources, ...more } });
  expect(await send({ ...good, Outputs: { A: { Value: 'a' } } })).toMatch('cannot modify or add [Outputs]');
  expect(await send(good, { RoleARN: 'r', 'Tags.member.1.Key': 'k' })).toMatch('[RoleArn, Tags]');
  expect(await send(good, { IncludeNestedStacks: 'true' })).toMatch('IncludeNestedStacks is not supported');
  expect(await send(withResources({ Jobs: queue({ Delay: 1 }), New: queue() }))).toMatch(
    'modified resources [Jobs, New]',
  );
  expect(await send(withResources({ Files: { Type: BUCKET } }))).toMatch('must have DeletionPolicy');
  expect(await send(good, {}, 'Name')).toMatch('Invalid resource identifier');
  expect(await send(good)).toMatch('changeSet/by-hand');
});
