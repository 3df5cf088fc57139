import { describe, expect, it } from 'vitest';
import { child } from '../support.js';
import { azure, group, secret, simple } from './support.js';

const summary = ({ changes }) => changes.map(({ action, stack, id }) => `${action} ${stack}/${id}`);
const ids = (cloud) => [...cloud.resources.keys()].map((id) => id.split('/').at(-1));
const lastPut = (calls) => calls.findLast(({ method }) => method === 'PUT').body;

describe('resources that leave a stack', () => {
  const both = (t) => [simple(t), group(t, 'second')];

  it('are deleted, by an update and by destroy', async () => {
    const { run, driver, cloud } = await azure();
    await run('create', both);
    const { events } = await run('update', simple);
    expect(events).toContainEqual(expect.objectContaining({ id: 'second', status: 'Deleted' }));
    expect(ids(cloud)).toEqual(['first']);
    await (await driver.destroy('app')).watch(() => {});
    expect(ids(cloud)).toEqual([]);
  });

  it('stay where the location detaches, and the plan says so', async () => {
    const { run, driver, cloud } = await azure({ actionOnUnmanage: 'detachAll' });
    await run('create', both);
    const { plan } = await run('update', simple);
    expect(plan.notes.join()).toMatch(/second .* is not deleted/);
    expect(plan.changes).toMatchObject([{ id: 'second', action: 'remove', disposal: 'retain' }]);
    await (await driver.destroy('app')).watch(() => {});
    expect(ids(cloud)).toEqual(['first', 'second']);
  });

  it('fail a destroy if they cannot be deleted', async () => {
    const { run, driver, cloud } = await azure();
    await run('create', simple);
    cloud.locked.add((await driver.describe('app'))?.resources[0]?.physicalId ?? '');
    expect(await (await driver.destroy('app')).watch(() => {})).toEqual({
      ok: false,
      status: 'failed',
      cause: { stack: '', id: 'first', reason: 'ScopeLocked: It is locked.' },
      hint: expect.stringContaining('detachAll'),
    });
  });
});

describe('nested stacks', () => {
  const tree =
    (...names) =>
    (t) => {
      t.nest(child('data', (data) => simple(data, 'store')));
      t.nest(child('web', (web) => [web.parameters.echo({}), ...names.map((name) => group(web, name))]));
    };

  it('that what-if skips show no false removal, and their changes are read from the templates', async () => {
    const { run, plan, cloud } = await azure();
    await run('create', tree('a', 'b'));
    cloud.skipped = ['web'];
    expect((await plan('update', tree('a', 'b'))).empty).toBe(true);
    const next = await plan('update', tree('a', 'c'));
    expect(summary(next)).toEqual(['add web/c', 'remove web/b']);
    expect(next.notes.join()).toContain('Azure cannot preview web');
    cloud.deployments.clear();
    expect(summary(await plan('update', tree('a', 'c')))).toEqual(['add web/c', 'remove web/b']);
  });

  it('list each resource of one that is removed', async () => {
    const { run, plan } = await azure();
    await run('create', tree('a'));
    expect(summary(await plan('update', () => {}))).toEqual(['remove data/store', 'remove web/a']);
  });

  it('are told apart by the deployment that what-if names', async () => {
    const { plan, cloud } = await azure();
    cloud.tellsDeployment = true;
    const named = (name) => child(name, (t) => group(t, 'one', { name: t.fn.toUpper(name) }));
    const planned = await plan('create', (t) => [t.nest(named('left')), t.nest(named('right'))]);
    expect(summary(planned)).toEqual(['add left/LEFT', 'add right/RIGHT']);
  });

  it("never show the outputs of another stack's child of the same name", async () => {
    const { run, driver } = await azure();
    await run('create', tree('a'));
    await run('create', (t) => t.nest(child('data', (data) => simple(data, 'other'))), { name: 'other' });
    expect(Object.keys((await driver.describe('app'))?.nestedOutputs ?? {})).toEqual(['web']);
  });
});

describe('a plan', () => {
  it('says when a stack takes over a resource', async () => {
    const { run, plan } = await azure();
    await run('create', simple, { name: 'other' });
    expect((await plan('create', simple)).notes.join()).toMatch(/first .* exists already/);
  });

  it('shows drift, and sees a change of an output alone', async () => {
    const { run, plan, cloud } = await azure();
    await run('create', simple);
    expect((await plan('update', (t) => [simple(t), t.outputs.more({ value: 1 })])).empty).toBe(false);
    for (const resource of cloud.resources.values()) resource.tags = {};
    expect((await plan('update', simple)).changes).toMatchObject([{ action: 'modify', properties: ['tags'] }]);
  });

  it("has what-if's values, and masks the old and the new secret", async () => {
    const { run, open, request } = await azure();
    await run('create', secret, { parameters: { token: 'tulip-old' } });
    const next = await request('update', secret, { parameters: { token: 'tulip-new', label: 'two' } });
    expect((await (await open()).plan(next)).changes.flatMap(({ values }) => values)).toEqual([
      { path: 'tags.label', before: 'one', after: 'two', replaces: 'no' },
      { path: 'properties.password', before: '****', after: '****', replaces: 'no' },
    ]);
  });

  it("is not altered by another stack's secret", async () => {
    const { run, plan } = await azure();
    await run('create', secret, { name: 'other', parameters: { token: 'first' } });
    const { changes } = await plan('create', simple, { parameters: { label: 'first-jobs' } });
    expect(changes).toMatchObject([{ id: 'first', values: [{ after: 'first-jobs' }] }]);
  });

  it('is not empty after a failure', async () => {
    const { run, plan, cloud } = await azure();
    await run('create', simple);
    for (const stack of cloud.stacks.values()) stack.properties.provisioningState = 'failed';
    expect((await plan('update', simple)).empty).toBe(false);
  });

  it('is refused for a busy stack, and in another resource group', async () => {
    const { driver, open, request, plan, cloud } = await azure();
    const wanted = await request('create', simple);
    const planned = await driver.plan(wanted);
    cloud.groups.add('other');
    await expect((await open({ resourceGroup: 'other' })).apply(planned, wanted)).rejects.toThrow('plan again');
    await driver.apply(planned, wanted);
    await expect(plan('update', simple)).rejects.toThrow('is busy');
  });

  it('fails with the innermost reason, which validate gives as a problem', async () => {
    const { plan, driver, request } = await azure();
    const wrong = (t) => group(t, 'first', { name: t.fn.substring('abc', 9) });
    await expect(plan('create', wrong)).rejects.toThrow(/could not plan the stack 'app': InvalidTemplate: substring/);
    expect(await driver.validate(await request('create', wrong))).toEqual([
      { message: expect.stringMatching(/^InvalidTemplate: substring/) },
    ]);
  });
});

describe('parameters', () => {
  const given = { parameters: { token: 'tulip "7741"' }, secrets: ['token'] };

  it('refuse to keep a secret, rather than blank it', async () => {
    const { run, plan } = await azure();
    await run('create', secret, given);
    await expect(plan('update', secret, { keep: ['token'] })).rejects.toThrow('must be given again');
  });

  it('are masked where Azure quotes a secret', async () => {
    const { run } = await azure();
    const quoting = (t) => [secret(t), group(t, 'broken', { fail: t.str`Bad password ${t.ref('token')}` })];
    const result = await run('create', quoting, given);
    expect(result.outcome.cause?.reason).toBe('QuotaExceeded: Bad password ****');
    expect(JSON.stringify(result)).not.toContain('tulip');
  });

  it('leave a computed default to Azure, and send text in brackets as it is', async () => {
    const { run, calls, driver } = await azure();
    const body = (t) => [simple(t), t.parameters.region({ default: t.fn.resourceGroup().location })];
    await run('create', body, { parameters: { region: '[resourceGroup().location]', label: '[x]' } });
    expect(lastPut(calls).properties.parameters).toEqual({ label: { value: '[x]' } });
    expect((await driver.describe('app'))?.parameters).toEqual({ label: '[x]' });
  });
});

describe('a location', () => {
  it('makes its resource group only when asked to, and only on apply', async () => {
    await expect((await azure({ resourceGroup: 'new' })).plan('create', simple)).rejects.toThrow('createResourceGroup');
    const { plan, run, cloud, calls, driver } = await azure({
      resourceGroup: 'new',
      createResourceGroup: true,
      region: 'uksouth',
    });
    expect(await driver.list()).toEqual([]);
    expect(summary(await plan('create', simple))).toEqual(['add /first']);
    expect(cloud.groups.has('new')).toBe(false);
    expect((await run('create', simple)).outcome.ok).toBe(true);
    expect(calls.find(({ method }) => method === 'PUT')?.body).toEqual({ location: 'uksouth' });
  });

  it('may be a subscription, for templates of that scope', async () => {
    const { run, plan, calls, driver } = await azure({ resourceGroup: null, scope: 'subscription', region: 'uksouth' });
    await expect(plan('create', simple)).rejects.toThrow('is for a resourceGroup');
    const { outcome, events } = await run('create', (t) => {
      t.$schema = 'https://schema.management.azure.com/schemas/2018-05-01/subscriptionDeploymentTemplate.json#';
      t.dynamic('resource_groups', 'team', { name: 'team' });
    });
    expect([outcome.ok, lastPut(calls).location]).toEqual([true, 'uksouth']);
    expect(events).toContainEqual(expect.objectContaining({ id: 'team', phase: 'done' }));
    expect(await driver.list()).toMatchObject([{ name: 'app' }]);
    expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
    expect(calls.find(({ method }) => method === 'DELETE')?.query.get('unmanageAction.ResourceGroups')).toBe('detach');
  });

  it('names its subscription as the account, and accepts that setting', async () => {
    const { driver, settings } = await azure({ account: 'any', region: 'uksouth' });
    expect(await driver.identity()).toEqual({ account: settings.subscription, region: 'uksouth' });
  });

  it('keeps deny settings that it does not name', async () => {
    const { run, cloud, calls } = await azure();
    await run('create', simple);
    const denySettings = { mode: 'denyDelete', excludedPrincipals: ['ops'] };
    for (const stack of cloud.stacks.values()) stack.properties.denySettings = denySettings;
    await run('update', simple, { parameters: { label: 'two' } });
    expect(lastPut(calls).properties.denySettings).toEqual(denySettings);
  });

  it.each([
    [{ resourcGroup: 'x' }, "did you mean 'resourceGroup'?"],
    [{ subscription: null }, 'AZURE_SUBSCRIPTION_ID'],
    [{ resourceGroup: null }, 'no resource group is set'],
    [{ resourceGroup: '..' }, "is not a resource group's name"],
    [{ createResourceGroup: true }, "needs 'region'"],
    [{ actionOnUnmanage: 'keep' }, 'use deleteResources or'],
    [{ clientSecret: 'x' }, "needs 'clientId' and 'tenant'"],
    [{ endpoint: 'ftp://127.0.0.1' }, 'must be an https URL'],
  ])('refuses %j', async (settings, message) => {
    await expect(azure(settings)).rejects.toThrow(message);
  });

  it('does not take a wrong subscription for a missing stack', async () => {
    const { driver } = await azure({ subscription: null, azureSubscriptionId: '00000000-0000-0000-0000-000000000001' });
    await expect(driver.describe('app')).rejects.toThrow("check the location's subscription");
  });
});
