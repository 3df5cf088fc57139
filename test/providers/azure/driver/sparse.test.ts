// An endpoint that leaves out what the API makes optional, and an identity that may read little.
import { describe, expect, it, vi } from 'vitest';
import { SUBSCRIPTION } from './cloud.js';
import { failure } from './server.js';
import { azure, group, simple } from './support.js';

const signIns = vi.hoisted(() => []);
vi.mock('@azure/identity', () => ({
  ClientSecretCredential: class {
    constructor(...given) {
      signIns.push(given);
    }
  },
  DefaultAzureCredential: class {},
}));

const lines = ({ changes }) => changes.map(({ action, id }) => `${action} ${id}`);
const relabelled = { parameters: { label: 'two' } };

describe.each(['slowly', 'at once'])('without optional fields, where operations end %s', (pace) => {
  it('a stack goes through its life', async () => {
    const { run, plan, hooks, driver, cloud, request } = await azure();
    hooks.omit = ['correlationId', 'systemData', 'timestamp', 'duration', 'provisioningOperation', 'delta'];
    if (pace === 'at once') hooks.before = () => void cloud.finish();
    const { events } = await run('create', simple);
    expect(events.filter(({ time }) => time.startsWith('1970'))).toEqual([]);
    const early = await plan('update', simple, relabelled);
    expect(lines(early)).toEqual(['modify first']);
    expect((await run('update', simple, relabelled)).outcome.ok).toBe(true);
    expect((await driver.describe('app')).outputs).toEqual({ echo: 'two' });
    await expect(driver.apply(early, await request('update', simple))).rejects.toThrow('has changed since');
    const broken = await run('update', (t) => [simple(t), group(t, 'broken', { fail: 'No room.' })]);
    expect(broken.outcome).toMatchObject({ ok: false, cause: { reason: 'QuotaExceeded: No room.' } });
    expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
  });
});

it.each([404, 405, 501])('deploys where every side call is answered with %i', async (status) => {
  const { run, plan, hooks, driver } = await azure();
  hooks.before = ({ path }) =>
    /\/deployments\/|exportTemplate$|resourcegroups\/shop$/i.test(path) ? failure(status, 'NotFound') : undefined;
  const planned = await plan('create', simple);
  expect([lines(planned), planned.notes]).toEqual([['add first'], [expect.stringContaining('no what-if')]]);
  expect((await run('create', simple)).outcome.ok).toBe(true);
  expect((await run('update', simple, relabelled)).outcome.ok).toBe(true);
  expect((await driver.describe('app')).parameters).toEqual({ label: 'two' });
});

it('describes a stack to an identity that may not export its template', async () => {
  const { run, hooks, driver } = await azure();
  await run('create', simple, relabelled);
  hooks.before = ({ method }) => (method === 'POST' ? failure(403, 'AuthorizationFailed') : undefined);
  expect(Object.values((await driver.describe('app')).outputs)).toEqual(['two']);
  await expect(driver.template('app')).rejects.toThrow('AuthorizationFailed');
});

it('finds no removal in a repeat of which what-if lists only a nested deployment', async () => {
  const { run, plan, hooks } = await azure();
  await run('create', simple);
  const resourceId = `/subscriptions/${SUBSCRIPTION}/resourceGroups/shop/providers/Microsoft.Resources/deployments/kid`;
  const properties = { changes: [{ resourceId, changeType: 'Create' }] };
  hooks.before = ({ path }) => (path.endsWith('whatIf') ? [200, { status: 'Succeeded', properties }] : undefined);
  expect(await plan('update', simple)).toMatchObject({ empty: true, changes: [] });
});

it('tells the reason of an operation that fails without touching its stack', async () => {
  const { run, hooks, driver, endpoint } = await azure();
  await run('create', simple);
  hooks.before = ({ method, path }) => {
    if (method === 'DELETE') return [202, undefined, { 'azure-asyncoperation': `${endpoint}/ended` }];
    return path === '/ended' ? [200, { status: 'failed', error: { code: 'Locked', message: 'No.' } }] : undefined;
  };
  expect(await (await driver.destroy('app')).watch(() => {})).toMatchObject({
    ok: false,
    cause: { reason: 'Locked: No.' },
  });
});

it("finds the failed resource by its error's targets when there is no history", async () => {
  const { run, hooks, cloud } = await azure();
  const at = (path) => `/subscriptions/${SUBSCRIPTION}/resourceGroups/shop/providers/${path}`;
  const own = { code: 'Taken', message: 'It is taken.', target: at('Microsoft.Storage/storageAccounts/files') };
  const kid = { code: 'DeploymentFailed', target: at('Microsoft.Resources/deployments/kid'), details: [own] };
  hooks.before = () => {
    cloud.finish();
    cloud.deployments.clear();
    for (const { properties } of cloud.stacks.values()) {
      properties.error = { code: 'DeploymentFailed', target: properties.deploymentId, details: [kid] };
    }
  };
  const { outcome } = await run('create', (t) => group(t, 'broken', { fail: 'No room.' }));
  expect(outcome.cause).toEqual({ stack: 'kid', id: 'files', reason: 'Taken: It is taken.' });
});

it('does not ask the public cloud about a sign-in service that is named', async () => {
  const authorityHost = 'https://127.0.0.1:9';
  await azure({ accessToken: undefined, tenant: 't', clientId: 'c', clientSecret: 'fake', authorityHost });
  expect(signIns).toEqual([['t', 'c', 'fake', { authorityHost, disableInstanceDiscovery: true }]]);
});

it('updates a stack whose revision stays the same', async () => {
  const { run, hooks, cloud } = await azure();
  const put = cloud.put.bind(cloud);
  cloud.put = (...args) => {
    const stack = put(...args);
    stack.properties.correlationId = 'fixed';
    return stack;
  };
  hooks.before = () => void cloud.finish();
  await run('create', simple);
  expect((await run('update', simple, relabelled)).outcome.ok).toBe(true);
});
