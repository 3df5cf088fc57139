import { describe, expect, it } from 'vitest';
import { loadProvider } from '../../../src/providers/index.js';
import { RehearsalFailure } from '../../../src/providers/neutral/rehearsing.js';
import { LocalDriver } from '../../../src/stacks/local/driver.js';
import { Store } from '../../../src/stacks/local/store.js';
import { MASK } from '../../../src/values/secrets.js';
import { deploy } from '../../providers/driver-contract.js';
import { location, summary } from './support.js';
import { attr, exporter, importer, nested, outOfRange, plain, queue, ref } from './templates.js';

describe('a local stack', () => {
  const feed = (properties) => ({
    Resources: {
      Jobs: queue(properties),
      Feed: {
        Type: 'AWS::SNS::Subscription',
        Properties: { Protocol: 'sqs', TopicArn: 't', Endpoint: attr('Jobs', 'Arn') },
      },
      Child: nested(
        {
          Parameters: { Source: { Type: 'String' } },
          Resources: { Deep: queue({ Tags: [{ Key: 'a', Value: ref('Source') }] }) },
        },
        { Source: ref('Feed') },
      ),
    },
    Outputs: { Url: { Value: ref('Jobs') } },
  });

  it('says once that nothing is provisioned', async () => {
    const { run, said } = location();
    await run('one', plain);
    await run('two', plain);
    expect(said).toEqual([expect.stringContaining('nothing is provisioned')]);
  });

  it('has IDs of its own, which last until a replacement carries on to dependants', async () => {
    const { run, outputs } = location();
    await run('one', feed({}));
    await run('two', feed({}));
    const first = await outputs('one');
    expect((await outputs('two')).Url.slice(-12)).not.toBe(first.Url.slice(-12));
    expect(summary((await run('one', feed({ DelaySeconds: 1 }))).plan)).toEqual(['modify Jobs']);
    expect(await outputs('one')).toEqual(first);
    const { plan } = await run('one', feed({ FifoQueue: true }));
    expect(summary(plan)).toEqual(['replace Jobs', 'replace Feed', 'modify Child', 'modify Child/Deep']);
    expect((await outputs('one')).Url).toMatch(/\.fifo$/);
    expect((await run('one', feed({ FifoQueue: true }))).plan.empty).toBe(true);
  });

  it('takes DependsOn as a set, and a change to it as none to the resource', async () => {
    const { run, plan } = location();
    const waiting = (DependsOn) => ({ Resources: { A: queue(), B: queue(), C: queue({}, { DependsOn }) } });
    await run('app', waiting('A'));
    expect((await plan('app', waiting(['A']))).empty).toBe(true);
    expect((await run('app', waiting(['A', 'B']))).plan).toMatchObject({ empty: false, changes: [] });
    expect((await plan('app', waiting(['B', 'A']))).empty).toBe(true);
  });

  it.each([{}, { Transform: 'AWS::Serverless-2016-10-31' }])(
    'finds no changes in %j twice, but does in a first output',
    async (more) => {
      const { run, plan } = location();
      const document = { ...more, Description: 'café', Resources: { A: queue(), B: queue() } };
      await run('app', document);
      expect((await plan('app', { ...document, Resources: { B: queue(), A: queue() } })).empty).toBe(true);
      expect(await plan('app', { ...document, Outputs: { A: { Value: ref('A') } } })).toMatchObject({
        empty: false,
        changes: [],
      });
    },
  );

  it('removes a child with its contents, and says what is retained', async () => {
    const { run } = location();
    await run('app', {
      Resources: { Jobs: queue(), Kept: queue({}, { DeletionPolicy: 'Retain' }), Child: nested(plain) },
    });
    const { plan, events } = await run('app', plain);
    expect(summary(plan)).toEqual(['remove Child', 'remove Child/Jobs', 'remove Kept']);
    expect(plan.changes.filter(({ disposal }) => disposal === 'retain').map(({ id }) => id)).toEqual(['Kept']);
    expect(events.slice(1, -1).map(({ id, status }) => `${id} ${status}`)).toEqual([
      'Child DELETE_IN_PROGRESS',
      'Jobs DELETE_IN_PROGRESS',
      'Jobs DELETE_COMPLETE',
      'Child DELETE_COMPLETE',
      'Kept DELETE_SKIPPED',
    ]);
  });

  it('warns of a failure in the plan; a rolled-back creation can only be destroyed', async () => {
    const { run, plan, driver, destroy } = location();
    const created = await run('app', { Resources: { Bad: queue({ QueueName: outOfRange }), Later: queue() } });
    expect(summary(created.plan)).toEqual(['add Bad', 'add Later']);
    expect(created.plan.notes).toEqual([expect.stringContaining('will fail at Bad')]);
    expect(created.events.map(({ id }) => id)).not.toContain('Later');
    expect(await driver.describe('app')).toMatchObject({ status: 'ROLLBACK_COMPLETE', resources: [] });
    await expect(plan('app', plain)).rejects.toThrow('sfn recover app');
    expect((await destroy('app')).ok).toBe(true);
  });

  it('is planned from the template as written, if a rehearsal stops at its failure', async () => {
    const { run, request, directory } = location();
    await run('app', plain);
    const aws = await loadProvider('aws');
    const evaluate = () => Promise.reject(new RehearsalFailure('', 'Bad', 'AWS::SQS::Queue', 'no'));
    const tools = { rehearsal: { ...(await aws.rehearsal()), evaluate }, language: await aws.language() };
    const driver = new LocalDriver(
      new Store(directory),
      async () => tools,
      () => {},
    );
    const { plan, outcome } = await deploy(
      driver,
      await request('app', { Resources: { Jobs: queue(), Bad: queue() } }),
    );
    expect([summary(plan), outcome.cause]).toEqual([['add Bad'], { stack: '', id: 'Bad', reason: 'no' }]);
  });

  it('can be updated after failing with no rollback', async () => {
    const { run } = location();
    const failed = await run('app', { Resources: { Bad: queue({ QueueName: outOfRange }) } }, { rollback: false });
    expect(failed.outcome.status).toBe('CREATE_FAILED');
    expect((await run('app', plain)).outcome).toEqual({ ok: true, status: 'UPDATE_COMPLETE' });
  });

  it('obeys its stack policy, in a child too', async () => {
    const { run } = location();
    const Statement = [
      { Effect: 'Allow', Action: 'Update:*', Resource: '*' },
      { Effect: 'Deny', Action: ['Update:Replace', 'Update:Delete'], Resource: 'LogicalResourceId/Jobs' },
    ];
    const guarded = { settings: { stackPolicies: { Child: { Statement } } } };
    const holding = (properties) => ({ Resources: { Child: nested({ Resources: { Jobs: queue(properties) } }) } });
    await run('app', holding({}), guarded);
    expect((await run('app', holding({ DelaySeconds: 1 }), guarded)).outcome.ok).toBe(true);
    expect((await run('app', holding({ QueueName: 'new' }), guarded)).outcome).toEqual({
      ok: false,
      status: 'UPDATE_ROLLBACK_COMPLETE',
      cause: { stack: 'Child', id: 'Jobs', reason: expect.stringContaining('Update:Replace') },
    });
    expect((await run('app', { Resources: { Child: nested({}) } })).outcome.cause.reason).toContain('Update:Delete');
    expect((await run('app', holding({ QueueName: 'new' }))).outcome.ok).toBe(true);
  });

  it('is validated by evaluating it', async () => {
    const { driver, request } = location();
    expect(await driver.validate(await request('app', importer('absent')))).toMatchObject([
      { message: "no export named 'absent'" },
    ]);
  });
});

describe('exports', () => {
  it('cannot be changed or deleted while in use, by a child either', async () => {
    const { run, destroy, driver, outputs } = location();
    await run('base', { Resources: { Inner: nested(exporter('shared')) } });
    await run('app', { Resources: { Child: nested(importer('shared')) } });
    expect((await driver.describe('app')).nestedOutputs.Child).toEqual({ Got: 'one' });
    expect(await destroy('base')).toMatchObject({
      ok: false,
      cause: { reason: expect.stringMatching(/deleted.*'app'/) },
    });
    expect((await driver.describe('base')).status).toBe('CREATE_COMPLETE');
    expect((await run('base', exporter('shared', 'two'))).outcome.cause.reason).toMatch(/changed.*'app'/);
    await run('app', plain);
    await run('base', exporter('shared', 'two'));
    expect(await outputs('base')).toEqual({ Shared: 'two' });
    expect((await destroy('base')).ok).toBe(true);
    await expect(run('app', importer('shared'))).rejects.toThrow("no export named 'shared'");
  });

  it('have one owner', async () => {
    const { run, destroy } = location();
    await run('one', exporter('shared'));
    expect((await run('two', exporter('shared'))).outcome.cause.reason).toContain("exported by the stack 'one'");
    await expect(run('tree', { Resources: { A: nested(exporter('x')), B: nested(exporter('x')) } })).rejects.toThrow(
      'twice',
    );
    await destroy('one');
    expect((await run('three', exporter('shared'))).outcome.ok).toBe(true);
  });

  it('put a plan out of date when they change', async () => {
    const { run, request, driver } = location();
    await run('base', exporter('shared'));
    const wanted = await request('app', importer('shared'));
    const plan = await driver.plan(wanted);
    await run('base', exporter('shared', 'two'));
    await expect(driver.apply(plan, wanted)).rejects.toThrow('since this plan was made');
  });
});

describe('a secret', () => {
  const SECRET = 'admin:tulip-7741';
  const Token = { Type: 'String', NoEcho: true };
  const given = (value) => ({ parameters: { Token: value }, secrets: ['Token'] });
  const kept = { keep: ['Token'], secrets: ['Token'] };
  const document = {
    Parameters: { Token: { ...Token, MaxLength: 20 } },
    Conditions: { Unset: { 'Fn::Equals': [ref('Token'), ''] }, None: { 'Fn::Equals': ['none', ref('Token')] } },
    Resources: {
      Jobs: queue(
        { QueueName: ref('Token') },
        { Metadata: { 'Fn::Select': [1, { 'Fn::Split': [':', ref('Token')] }] } },
      ),
      Child: nested({ Parameters: { Token }, Outputs: { Told: { Value: ref('Token') } } }, { Token: ref('Token') }),
    },
    Outputs: {
      Url: { Value: { 'Fn::Sub': 'db://${Token}@host' }, Export: { Name: 'url' } },
      Encoded: { Value: { 'Fn::Base64': ref('Token') } },
      Kind: { Value: { 'Fn::If': ['Unset', 'unset', { 'Fn::If': ['None', 'none', 'set'] }] } },
    },
  };

  it('reaches nothing that is stored or shown, wherever the template puts it', async () => {
    const { run, driver, everythingStored } = location();
    const created = await run('app', document, given(SECRET));
    const failing = {
      Parameters: { Token },
      Resources: { Bad: queue({ QueueName: { 'Fn::Join': ['', ref('Token')] } }) },
    };
    const failed = await run('app', failing, given(SECRET));
    expect(failed.outcome.cause.reason).toContain(MASK);
    const details = await driver.describe('app');
    expect(details).toMatchObject({ outputs: { Url: `db://${MASK}@host` }, nestedOutputs: { Child: { Told: MASK } } });
    const all = everythingStored() + JSON.stringify([created, failed, details]);
    for (const form of ['tulip', btoa(SECRET)]) expect(all).not.toContain(form);
  });

  it('is no change when kept or given again, and a change when new', async () => {
    const { run, plan } = location();
    await run('app', document, given(SECRET));
    expect((await plan('app', undefined, kept)).empty).toBe(true);
    expect((await plan('app', document, given(SECRET))).empty).toBe(true);
    expect(summary(await plan('app', undefined, given('other')))).toContain('replace Jobs');
  });

  it('still decides conditions', async () => {
    const { run, outputs } = location();
    for (const [value, Kind] of [
      ['', 'unset'],
      ['none', 'none'],
      [SECRET, 'set'],
    ]) {
      await run('app', { ...document, ...plain }, given(value));
      expect(await outputs('app')).toMatchObject({ Kind });
    }
  });

  it('has a different stand-in in each stack, even if the request does not name it', async () => {
    const { run, everythingStored } = location();
    for (const name of ['one', 'two'])
      await run(name, { ...plain, Parameters: { Token } }, { parameters: { Token: SECRET } });
    expect(new Set(everythingStored().match(/sfnsecret\w+/g)).size).toBe(2);
  });

  it('leaves the store, and replaces nothing, when a plain parameter becomes one', async () => {
    const { run, everythingStored } = location();
    const using = (declaration) => ({
      Parameters: { Token: declaration },
      Resources: { Jobs: queue({ QueueName: ref('Token') }) },
    });
    await run('app', using({ Type: 'String' }), { parameters: { Token: SECRET } });
    expect((await run('app', using(Token), kept)).plan).toMatchObject({ empty: false, changes: [] });
    expect(everythingStored()).not.toContain('tulip');
    expect((await run('app', using({ Type: 'String' }), { parameters: { Token: SECRET } })).plan.changes).toEqual([]);
  });
});
