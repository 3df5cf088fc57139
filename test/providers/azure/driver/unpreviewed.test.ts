// What-if skips a child that takes a resource's attribute. The plan must still show what happens in it.
import { describe, expect, it } from 'vitest';
import { setUp } from '../../../stacks/support.js';
import { child } from '../support.js';
import { azure, group } from './support.js';

const summary = ({ changes }) => changes.map(({ action, stack, id }) => `${action} ${stack}/${id}`);
const account = (t, name, more = {}) =>
  t.dynamic('storage_storage_accounts', 'files', { name, kind: 'StorageV2', sku: { name: 'Standard_LRS' }, ...more });

const withChild = (body) => (t) => {
  t.parameters.stage.default = 'dev';
  const data = child('data', (inner) => [inner.parameters({ guid: {}, stage: {} }), body(inner)]);
  t.nest(data, undefined, { parameters: { guid: t.attr(group(t, 'first'), 'resourceGuid') } });
};
const byVariable = (value, name = (_t, variable) => variable) =>
  withChild((t) => {
    t.variables.account = value;
    account(t, name(t, t.fn.variables('account')));
  });
const retagged = { tags: { team: 'core' } };

describe('in a child that what-if skips', () => {
  it('a variable that renames a storage account adds one and removes the other, with its data at risk', async () => {
    const { settings, cloud } = await azure();
    const { stacks } = await setUp({ location: 'cloud', locations: { cloud: { provider: 'azure', ...settings } } });
    await stacks.create('app', { file: child('main', byVariable('old')) });
    const { plan } = await stacks.update('app', { file: child('main', byVariable('new')) });
    expect(summary(plan)).toEqual(['add data/new', 'remove data/old']);
    expect(plan.dataAtRisk).toEqual(['data/old']);
    expect(cloud.deleted).toEqual([expect.stringMatching(/storageaccounts\/old$/)]);
  });

  it('a hashed name stays while its inputs do, and is unknown once they change', async () => {
    const { run, plan } = await azure();
    const hashed = (value) => byVariable(value, (t, variable) => t.fn.uniqueString(t.fn.resourceGroup().id, variable));
    await run('create', hashed('old'));
    expect(await plan('update', hashed('old'), retagged)).toMatchObject({ empty: false, changes: [] });
    expect((await plan('update', hashed('new'))).changes).toMatchObject([
      { action: 'add', stack: 'data' },
      { action: 'may-replace', stack: 'data', values: [{ path: 'name', unknown: true }] },
    ]);
  });

  it('a removal is certain if no hashed name could be that name', async () => {
    const { run, plan } = await azure();
    await run('create', byVariable('old'));
    const hashed = byVariable('old', (t, variable) => t.fn.uniqueString(variable));
    expect(summary(await plan('update', hashed)).at(-1)).toBe('remove data/old');
  });

  it("a name from a resource's attribute is unknown whenever something is deployed", async () => {
    const { run, plan } = await azure();
    const body = withChild((t) => account(t, t.ref('guid')));
    await run('create', body);
    expect(await plan('update', body)).toMatchObject({ empty: true, changes: [] });
    expect((await plan('update', body, retagged)).changes).toMatchObject([
      { action: 'may-replace', disposal: 'delete' },
    ]);
  });

  it("the root's parameters reach properties and conditions", async () => {
    const { run, plan } = await azure();
    const body = withChild((t) => {
      account(t, 'files', { tags: { stage: t.ref('stage') } });
      group(t, 'debug', { condition: t.fn.equals(t.ref('stage'), 'dev') });
    });
    await run('create', body);
    expect((await plan('update', body, { parameters: { stage: 'prod' } })).changes).toMatchObject([
      { action: 'modify', id: 'files', values: [{ path: 'tags.stage', before: 'dev', after: 'prod' }] },
      { action: 'remove', id: 'debug' },
    ]);
  });

  it('a resource that exists already is taken over', async () => {
    const { run, plan } = await azure();
    await run('create', (t) => account(t, 'old'), { name: 'other' });
    const planned = await plan('create', byVariable('old'));
    expect(summary(planned)).toEqual(['add /first', 'modify data/old']);
    expect(planned.notes.join()).toMatch(/old .* exists already/);
  });

  it('secrets are masked', async () => {
    const { run, plan } = await azure();
    const body = withChild((t) => group(t, 'kept', { password: t.fn.toUpper(t.ref('stage')) }));
    const secretly = (t) => [body(t), t.parameters.stage({ noEcho: true })];
    await run('create', secretly, { parameters: { stage: 'tulip-1' } });
    const { changes } = await plan('update', secretly, { parameters: { stage: 'tulip-2' } });
    expect(changes[0].values).toEqual([{ path: 'properties.password', before: '****', after: '****', replaces: 'no' }]);
  });
});

it.each([
  ['deleteResources', { dataAtRisk: ['data/old'], retained: [] }],
  ['detachAll', { dataAtRisk: [], retained: ['data/old', 'first'] }],
])('a destroy with %s lists each resource once, in its own stack', async (actionOnUnmanage, outcomes) => {
  const { settings, run } = await azure({ actionOnUnmanage });
  await run('create', byVariable('old'));
  const { stacks } = await setUp({ location: 'cloud', locations: { cloud: { provider: 'azure', ...settings } } });
  const { plan } = await stacks.destroy('app');
  expect(summary(plan)).toEqual(['remove /first', 'remove data/old']);
  expect(plan).toMatchObject(outcomes);
});

it('shows the removal of a resource whose name is new in every deployment', async () => {
  const { run, plan } = await azure();
  const body = (t) => [t.parameters.id({ default: t.fn.newGuid() }), account(t, t.ref('id'))];
  await run('create', body);
  expect((await plan('update', body)).changes.map(({ action }) => action)).toEqual(['add', 'remove']);
});
