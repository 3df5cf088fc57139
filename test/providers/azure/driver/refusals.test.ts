// Where Azure refuses or loses a request, the user is told the way out, and that way works.

import { describe, expect, it, vi } from 'vitest';
import { Session } from '../../../../src/providers/azure/driver/client/session.js';
import { failure as messageOf, setUp } from '../../../stacks/support.js';
import { child } from '../support.js';
import { failure } from './server.js';
import { azure, group, simple } from './support.js';

const relabelled = { parameters: { label: 'two' } };
const stacksAt = async (settings, observer = {}) =>
  (await setUp({ location: 'cloud', locations: { cloud: { provider: 'azure', ...settings } } }, {}, observer)).stacks;

it('a stack that is out of sync is updated and destroyed with the setting that the plan and the error name', async () => {
  const { settings, cloud, run } = await azure();
  await run('create', simple);
  cloud.isOutOfSync = true;
  const way = /bypass_stack_out_of_sync_error: true/;
  const stacks = await stacksAt(settings);
  expect((await stacks.plan('app', relabelled)).notes.join()).toMatch(way);
  expect(await messageOf(stacks.update('app', relabelled))).toMatch(way);
  expect(await messageOf(stacks.destroy('app'))).toMatch(way);
  const bypassing = await stacksAt({ ...settings, bypass_stack_out_of_sync_error: true });
  expect((await bypassing.update('app', relabelled)).outcome).toBe('updated');
  expect((await bypassing.destroy('app')).outcome).toBe('destroyed');
});

describe('a Key Vault secret', () => {
  const raw = (...resources) => ({ bundle: { document: { resources }, files: {} } });
  const VAULT = { type: 'Microsoft.KeyVault/vaults', name: 'vault' };
  const SECRET = { type: 'Microsoft.KeyVault/vaults/secrets', name: 'vault/key' };
  const way = /action_on_unmanage: detachAll/;

  it('cannot be deleted: the plan says so, and detaching gets the stack going again', async () => {
    const { run, settings, driver } = await azure();
    await run('create', undefined, raw(VAULT, SECRET));
    const { plan, outcome } = await run('update', undefined, raw(VAULT));
    expect(plan.changes).toMatchObject([{ id: 'vault/key', action: 'remove', disposal: 'retain' }]);
    expect(plan.notes.join()).toMatch(way);
    expect(outcome.ok).toBe(false);
    expect(await messageOf((await stacksAt(settings)).update('app', {}))).toMatch(way);
    await (await stacksAt({ ...settings, action_on_unmanage: 'detachAll' })).update('app', {});
    expect(await driver.describe('app')).toMatchObject({ state: 'ready', resources: [{ id: 'vault' }] });
  });

  it('is announced before a destroy', async () => {
    const { run, settings } = await azure();
    await run('create', undefined, raw(SECRET));
    const confirm = vi.fn((_plan) => true);
    expect(await messageOf((await stacksAt(settings, { confirm })).destroy('app'))).toMatch(way);
    expect(confirm.mock.calls[0][0]).toMatchObject({ retained: ['vault/key'], notes: [expect.stringMatching(way)] });
  });

  it('is lost with its vault', async () => {
    const { run, plan } = await azure();
    await run('create', undefined, raw(VAULT, SECRET));
    const { changes } = await plan('update', undefined, raw());
    expect(changes.map(({ id, disposal }) => `${id} ${disposal}`)).toEqual(['vault delete', 'vault/key delete']);
  });
});

describe('a write whose answer is lost', () => {
  const once = (method, reply) => {
    let count = 0;
    return (call) => (call.method === method && count++ === 0 ? reply : undefined);
  };

  it.each([failure(504, 'GatewayTimeout'), 'drop'])('is followed if it started, after %j', async (reply) => {
    const { run, hooks, driver, calls } = await azure();
    for (const mode of ['create', 'update'] as const) {
      hooks.after = once('PUT', reply);
      const { outcome, events } = await run(mode, (t) => [simple(t), group(t, mode)]);
      expect([outcome.ok, events.some(({ id }) => id === mode)]).toEqual([true, true]);
    }
    expect(calls.filter(({ method }) => method === 'PUT')).toHaveLength(4);
    hooks.after = once('DELETE', reply);
    expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
  });

  it.each([
    ['after a lost answer', failure(504, 'GatewayTimeout'), { label: { value: 'theirs' } }],
    ['with the same values', undefined, { label: { value: 'two' } }],
  ])("is not confused with someone else's deployment %s", async (_, reply, parameters) => {
    const { run, hooks, cloud } = await azure();
    await run('create', simple);
    const isFirst = once('PUT', true);
    hooks.before = (call) => {
      if (!isFirst(call)) return undefined;
      const [{ id }] = cloud.stacks.values();
      cloud.put(id, id.split('/providers')[0], 'app', { properties: { ...call.body.properties, parameters } });
      return reply;
    };
    await expect(run('update', simple, relabelled)).rejects.toThrow('another operation is running');
  });
});

it('a misspelt resource group is an error, and not an empty one', async () => {
  const { driver } = await azure({ resourceGroup: 'shpo' });
  for (const call of [driver.list, driver.describe, driver.destroy, driver.events, driver.drift])
    await expect(call('app')).rejects.toThrow(/the resource group 'shpo' does not exist.*\n.*spelling/);
});

it('credentials that expire while watching: the operation goes on, and can be picked up', async () => {
  const { settings, hooks, calls } = await azure();
  hooks.before = ({ method }) =>
    method === 'GET' && calls.some((each) => each.method === 'PUT')
      ? failure(401, 'ExpiredAuthenticationToken')
      : undefined;
  const message = await messageOf((await stacksAt(settings)).create('app', { file: child('main', simple) }));
  expect(message).toMatch(/sign in again[\s\S]*operation goes on[\s\S]*sfn events app/);
});

it('a resource that a successful update could not delete is an orphan', async () => {
  const { run, hooks, cloud } = await azure();
  await run('create', (t) => [simple(t), group(t, 'second')]);
  const [stack] = cloud.stacks.values();
  cloud.locked.add(stack.properties.resources[1].id);
  hooks.before = () => {
    for (const { properties } of cloud.stacks.values())
      if (properties.failedResources) Object.assign(properties, { provisioningState: 'succeeded', error: undefined });
    return undefined;
  };
  expect((await run('update', simple)).outcome).toMatchObject({
    ok: true,
    orphans: [{ id: 'second', reason: 'ScopeLocked: It is locked.' }],
  });
});

it("caps a Retry-After before the libraries' pollers see it", async () => {
  const { hooks, settings } = await azure();
  hooks.before = () => [200, { name: 'shop' }, { 'retry-after': '86400' }];
  const { resources } = await Session.open({ location: 'test', settings, notify() {} });
  const waits = [];
  await resources.resourceGroups.get('shop', { onResponse: ({ headers }) => waits.push(headers.get('retry-after')) });
  expect(waits).toEqual(['60']);
});

it('does not take an endpoint that has no deployment stacks for one with none deployed', async () => {
  const { hooks, driver } = await azure();
  hooks.before = () => failure(404, 'InvalidResourceType');
  await expect(driver.list()).rejects.toThrow('InvalidResourceType');
  await expect(driver.describe('app')).rejects.toThrow('InvalidResourceType');
});
