import { describe, expect, it } from 'vitest';
import { deploy } from '../../driver-contract.js';
import { Refusal } from './server/index.js';
import { driverAt, failure, lines, nest, queue, setUp } from './support.js';

const one = (Properties = {}, rest = {}) => ({ ...rest, Resources: { Jobs: queue(Properties) } });
const denied = new Refusal('AccessDenied', 'not authorized', 403);

describe('the method', () => {
  it('is direct where the location says so, and survives lost replies', async () => {
    const { aws, run, notices } = await setUp({ settings: { method: 'direct' } });
    aws.inject('CreateStack', 'lose-reply');
    expect((await run(one({ QueueName: 'a' }))).outcome.ok).toBe(true);
    const { plan, outcome } = await run(one({ QueueName: 'b' }));
    expect([lines(plan), outcome.ok]).toEqual([['replace Jobs QueueName'], true]);
    expect(plan.notes.join()).toContain('method: direct');
    expect([aws.inputs('CreateChangeSet'), notices]).toEqual([[], []]);
  });

  it('is direct by default on moto, which is said once', async () => {
    const { run, notices } = await setUp({ moto: true });
    await run(one());
    await run(one({ DelaySeconds: 1 }));
    expect(notices).toEqual([expect.stringMatching(/moto.*method: direct/)]);
  });

  it('is what the location says on moto too, and one of the two', async () => {
    const { plan } = await setUp({ moto: true, settings: { method: 'change_set' } });
    await expect(plan(one())).rejects.toThrow(/CreateChangeSet is not known/);
    await expect(driverAt(undefined, { method: 'quick' })).rejects.toThrow(/'quick'.*change-set or direct/s);
  });
});

describe('an update of parameters alone', () => {
  const transformed = (Transform, Description = 'plain') =>
    one({ Key: { Ref: 'Version' } }, { Description, Transform, Parameters: { Version: { Type: 'String' } } });
  const version = (Version) => ({ parameters: { Version } });

  it.each(['AWS::Serverless-2016-10-31', 'AWS::LanguageExtensions', 'MyMacro'])(
    'sends the original template again under %s',
    async (transform) => {
      const { aws, run } = await setUp();
      await run(transformed(transform, 'Why?'), version('1'));
      expect(lines((await run(undefined, version('2'))).plan)).toEqual(['modify Jobs Key']);
      expect(aws.cloud.find('app').resources.get('Jobs').properties).toEqual({ Key: '2' });
    },
  );

  it('never sends a copy that has lost letters, and says that a new value had no effect', async () => {
    const { aws, run, plan } = await setUp();
    await run(transformed('MyMacro', 'Café'), version('1'));
    const { empty, notes } = await plan(undefined, version('2'));
    expect([empty, notes.join()]).toEqual([true, expect.stringMatching(/Version differs.*no change.*--file/)]);
    await run(transformed('AWS::LanguageExtensions', 'Café'), version('1'));
    await expect(plan(undefined, version('2'))).rejects.toThrow(/LanguageExtensions.*--file/s);
    expect(JSON.stringify(aws.calls)).not.toContain('Caf?');
  });
});

describe('without rollback', () => {
  it('a replacement is told in the plan, and is never started', async () => {
    const { aws, run, plan, leftovers } = await setUp();
    await run(one({ QueueName: 'a' }));
    await expect(run(one({ QueueName: 'b' }), { rollback: false })).rejects.toThrow(/replaces Jobs.*--no-rollback/s);
    expect([aws.cloud.find('app').status, leftovers()]).toEqual(['CREATE_COMPLETE', []]);
    expect((await plan(one({ QueueName: 'b' }), { rollback: false })).notes[0]).toMatch(/--no-rollback.*Jobs/);
  });

  it('a possible replacement is told, and goes ahead', async () => {
    const { run } = await setUp();
    await run(one({ Engine: 1 }));
    const { plan, outcome } = await run(one({ Engine: 2 }), { rollback: false });
    expect([plan.notes[0], outcome.ok]).toEqual([expect.stringMatching(/UPDATE_FAILED.*Jobs/), true]);
  });
});

it('leaves no change set, and no empty stack, when the execution is refused', async () => {
  const { aws, run, leftovers } = await setUp();
  aws.inject('ExecuteChangeSet', denied);
  await expect(run(one())).rejects.toThrow(/could not deploy/);
  expect([leftovers(), aws.cloud.lookUp('app')]).toEqual([[], undefined]);
});

it.each(['DescribeEvents', 'ListHookResults'])("gives a hook's reason, without %s", async (action) => {
  const { aws, plan, leftovers } = await setUp();
  aws.cloud.hook = { name: 'Acme::Queue::Guard', reason: 'Queues must be encrypted' };
  aws.inject(action, denied);
  await expect(plan({ Resources: { Child: nest(one()) } })).rejects.toThrow(/Acme::Queue::Guard: Queues must be/);
  expect([leftovers(), aws.inputs('CreateChangeSet').length]).toEqual([[], 1]);
});

it('reports the old copy of a replaced resource in a child as an orphan', async () => {
  const { aws, run } = await setUp();
  const tree = (Name) => ({
    Resources: {
      Child: nest({ Resources: { Logs: { Type: 'Custom::Stuck', Properties: { Name, Reason: 'In use' } } } }),
    },
  });
  await run(tree('a'));
  const { physicalId } = aws.cloud.at('app/Child').resources.get('Logs');
  expect((await run(tree('b'))).outcome).toEqual({
    ok: true,
    status: 'UPDATE_COMPLETE',
    orphans: [{ stack: 'Child', id: 'Logs', type: 'Custom::Stuck', physicalId, reason: 'In use' }],
  });
});

it.each([
  ['a flat stack', one()],
  ['a tree', { Resources: { Child: nest(one()) } }],
])('takes a new service role alone as a change to %s', async (_, document) => {
  const { aws, run, request } = await setUp();
  await run(document);
  const serviceRoleArn = 'arn:aws:iam::123456789012:role/stacks';
  const driver = await driverAt(aws.endpoint, { serviceRoleArn });
  const { plan } = await deploy(driver, request(document));
  expect(plan).toMatchObject({ empty: false, notes: [`the service role changes from none to ${serviceRoleArn}`] });
  expect(aws.cloud.find('app').role).toBe(serviceRoleArn);
  expect((await driver.plan(request(document))).empty).toBe(true);
});

it("does not mask one stack's secret in another's events", async () => {
  const { run } = await setUp();
  const Parameters = { Token: { Type: 'String', NoEcho: true } };
  await run(one({}, { Parameters }), { name: 'other', parameters: { Token: 'shop' }, secrets: ['Token'] });
  const { outcome } = await run({ Resources: { Broken: failure('shop-jobs exists') } });
  expect(outcome.cause.reason).toBe('shop-jobs exists');
});

describe('the identity', () => {
  it('is asked for once', async () => {
    const { aws, driver, run } = await setUp();
    expect(await driver.identity()).toEqual({ account: '123456789012', region: 'us-east-1' });
    await run({ Resources: { Child: nest(one()) } });
    expect(aws.inputs('GetCallerIdentity')).toHaveLength(1);
  });

  it('lacks the account on an endpoint without STS, which does not stop a deployment', async () => {
    const { aws, driver, run, notices } = await setUp();
    aws.inject('GetCallerIdentity', new Refusal('InvalidAction', 'no such action'));
    expect(await driver.identity()).toEqual({ region: 'us-east-1' });
    expect((await run({ Resources: { Child: nest(one()) } })).outcome.ok).toBe(true);
    expect(notices).toEqual([expect.stringContaining('account is not known'), expect.stringContaining('bucket_owner')]);
  });

  it('fails with credentials that have expired', async () => {
    const { aws, driver } = await setUp();
    aws.inject('GetCallerIdentity', new Refusal('ExpiredToken', 'The token is expired', 403));
    await expect(driver.identity()).rejects.toThrow(/sign in again/);
  });
});
