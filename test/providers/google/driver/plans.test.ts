import { describe, expect, it } from 'vitest';
import { failure, setUp as setUpStacks } from '../../../stacks/support.js';
import { google } from '../support.js';
import { driverAt, grown, nested, secret, setUp, simple } from './support.js';

const BUCKET = 'storage.v1.bucket';

async function stacksAt({ endpoint, keyFile }, settings = {}) {
  const cloud = { provider: 'google', project: 'demo', endpoint, keyFile, ...settings };
  return (await setUpStacks({ location: 'cloud', locations: { cloud } })).stacks;
}

describe('a plan', () => {
  it('has the values before and after, and says which may replace', async () => {
    const { run, plan } = await setUp();
    await run('create', simple);
    const { changes } = await plan('update', (t) => simple(t, { location: 'EU' }), { parameters: { label: 'two' } });
    expect(changes[0]).toMatchObject({ action: 'may-replace', disposal: 'delete' });
    expect(changes[0].values).toEqual([
      { path: 'properties.labels.label', before: 'one', after: 'two', replaces: 'no' },
      { path: 'properties.location', after: 'EU', replaces: 'maybe' },
    ]);
  });

  it("masks the old and the new secret, a child's own too", async () => {
    const { run, request, server } = await setUp();
    const body = (word) => (t) => {
      secret(t);
      const kid = google((inner) => {
        inner.parameters.key = { noEcho: true, default: `rose-${word}` };
        inner.resource('other', 'sqladmin.v1beta4.user', { password: inner.str`x${inner.ref('key')}` });
      }, 'kid');
      t.nest(kid);
    };
    await run('create', body('old'), { parameters: { token: 'tulip-old' } });
    const next = await request('update', body('new'), { parameters: { token: 'tulip-new' } });
    const { changes } = await (await driverAt(server)).plan(next);
    const masked = [{ path: 'properties.password', before: '****', after: '****', replaces: 'no' }];
    expect(changes.map(({ values }) => values)).toEqual([masked, masked]);
  });

  it('lists a resource that the preview leaves out, whose name is read from one that changes', async () => {
    const { run, service } = await setUp();
    const body = (label) => (t) => {
      const first = t.resource('first', BUCKET, { labels: { label } });
      t.resource('named', BUCKET, { name: t.attr(first, 'labels.label') });
      t.resource('linked', BUCKET, { name: t.str`${t.attr(first, 'name')}-logs` });
    };
    await run('create', body('one'));
    expect((await run('update', body('two'))).plan.changes).toMatchObject([
      { id: 'first', action: 'modify' },
      { id: 'named', action: 'may-replace', values: [{ path: 'properties.name', unknown: true, causedBy: 'first' }] },
    ]);
    expect(service.deleted).toEqual(['named']);
  });

  it('shows an update whose properties cannot be read as unknown', async () => {
    const { run, plan, server } = await setUp();
    await run('create', simple);
    server.alter = (key, value) => (['properties', 'expandedConfig'].includes(key) ? undefined : value);
    expect((await plan('update', simple, { parameters: { label: 'two' } })).changes).toMatchObject([
      { action: 'may-replace', values: [{ unknown: true }] },
    ]);
  });

  it('marks what is abandoned as retained', async () => {
    const { run, plan, server } = await setUp({ deletePolicy: 'ABANDON' });
    await run('create', (t) => [grown(t), nested()(t)]);
    expect((await plan('update', (t) => [simple(t), nested()(t)])).changes).toMatchObject([
      { id: 'second', disposal: 'retain' },
    ]);
    const { plan: destroyed } = await (await stacksAt(server, { delete_policy: 'ABANDON' })).destroy('app');
    expect(destroyed).toMatchObject({
      dataAtRisk: [],
      retained: expect.arrayContaining(['first', 'child/grandchild/deep']),
    });
  });
});

describe('a write whose answer is lost', () => {
  it.each([503, 504])('is followed if it started, after %i', async (status) => {
    const { run, plan, server, driver, service } = await setUp();
    server.loseAnswer = (call) => (call.startsWith('GET') ? undefined : status);
    expect((await run('create', simple)).outcome.ok).toBe(true);
    await driver.discard(await plan('update', grown));
    expect((await run('update', grown)).outcome.ok).toBe(true);
    expect(service.real.size).toBe(2);
    expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
    expect(service.real.size).toBe(0);
  });

  it("is not confused with someone else's preview", async () => {
    const { plan, server, service } = await setUp();
    server.interfere = (call) => {
      if (!call.startsWith('POST')) return undefined;
      service.insert(
        { name: 'app', target: { config: { content: 'resources: []' }, imports: [] } },
        { preview: 'true' },
      );
      return { status: 504 };
    };
    await expect(plan('create', simple)).rejects.toThrow('504');
  });
});

it('a resource that cannot be deleted is let go with the setting that the failure names', async () => {
  const { run, server, driver } = await setUp();
  await run('create', (t) => simple(t, { stuck: 'The bucket is not empty' }));
  expect((await (await driver.destroy('app')).watch(() => {})).hint).toContain('delete_policy: ABANDON');
  const abandoning = await driverAt(server, { deletePolicy: 'ABANDON' });
  expect((await (await abandoning.destroy('app')).watch(() => {})).ok).toBe(true);
});

it('a resource that an update could not delete is an orphan, if the operation itself reports no error', async () => {
  const { run, service } = await setUp();
  const body = (withOld) => (t) => {
    t.resource('files', BUCKET, {});
    if (withOld) t.resource('old', BUCKET, { stuck: 'The bucket is not empty' });
  };
  await run('create', body(true));
  const advance = service.advance.bind(service);
  service.advance = (name) => {
    advance(name);
    delete service.operations[0].error;
    delete service.operations[0].httpErrorStatusCode;
  };
  const { outcome } = await run('update', body(false));
  const orphan = { stack: '', id: 'old', type: BUCKET, reason: expect.stringContaining('The bucket is not empty') };
  expect(outcome).toMatchObject({ ok: true, orphans: [orphan] });
});

it('a misspelt project is an error, and not an empty one', async () => {
  const { server, driver } = await setUp();
  server.interfere = () => ({
    status: 404,
    body: { error: { message: "The resource 'projects/demo' was not found" } },
  });
  for (const call of [driver.list, driver.describe, driver.destroy])
    await expect(call('app')).rejects.toThrow('spelling');
});

it('a deployment that a saved plan left can be listed and destroyed', async () => {
  const { server, plan, service } = await setUp();
  await plan('create', simple);
  const stacks = await stacksAt(server);
  expect(await stacks.list()).toMatchObject([{ name: 'app', status: 'PREVIEW' }]);
  await stacks.destroy('app');
  expect(service.deployments.size).toBe(0);
});

it('credentials that expire while watching: the operation goes on, and can be picked up', async () => {
  const { server, writes } = await setUp();
  server.interfere = (call) => (call.startsWith('GET') && writes().length > 1 ? { status: 401 } : undefined);
  const stacks = await stacksAt(server);
  const message = await failure(stacks.create('app', { file: google(simple) }));
  expect(message).toMatch(/sign in again[\s\S]*operation goes on[\s\S]*sfn events app/);
});

it('names the project as its account, and accepts that setting', async () => {
  expect(await (await setUp({ account: 'demo' })).driver.identity()).toEqual({ account: 'demo' });
});
