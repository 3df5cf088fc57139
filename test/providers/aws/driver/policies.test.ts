import { expect, it } from 'vitest';
import { failure, nest, queue, setUp } from './support.js';

const allow = { Effect: 'Allow', Action: 'Update:*', Principal: '*', Resource: '*' };
const deny = (id) => ({ Effect: 'Deny', Action: 'Update:*', Principal: '*', Resource: `LogicalResourceId/${id}` });
const policy = (...ids) => ({ Statement: [allow, ...ids.map(deny)] });
const protecting = (...ids) => ({ settings: { stackPolicies: { '': policy(...ids) } } });
const db = (QueueName = 'a', more = {}) => ({ Resources: { Db: queue({ QueueName }), ...more } });
/** The live policy, less the redundant statement that marks it as ours. */
const policyOf = (stack) => ({
  Statement: JSON.parse(stack.policy).Statement.filter(({ Action }) => Action.length !== 3),
});

it('sets the policies of a new stack and its child, and reads them back', async () => {
  const { aws, driver, run, plan } = await setUp();
  const settings = { stackPolicies: { '': policy('Db'), Child: policy('Db') } };
  const document = db('a', { Child: nest(db()) });
  expect((await run(document, { settings })).plan.notes).toContain('the stack policy of Child is set');
  expect(aws.cloud.stacks.map(policyOf)).toEqual([policy('Db'), policy('Db')]);
  expect((await driver.template('app')).settings).toEqual(settings);
  expect((await plan(document, { settings })).empty).toBe(true);
});

it('takes a change of policy alone as a change, and the removal of the last one too', async () => {
  const { aws, run, plan } = await setUp();
  await run(db());
  expect(await run(db(), protecting('Db'))).toMatchObject({ plan: { empty: false }, outcome: { ok: true } });
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy('Db'));
  expect((await plan()).empty).toBe(true);
  expect((await run(db())).plan.notes).toEqual(['the stack policy is lifted']);
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy());
  expect((await plan(db())).empty).toBe(true);
});

it('holds an update to the policy that comes with it', async () => {
  const { run } = await setUp();
  await run(db());
  expect((await run(db('b'), protecting('Db'))).outcome.cause).toMatchObject({ id: 'Db', reason: /denied/ });
  await run(db(), protecting('Db'));
  expect((await run(db('b'))).outcome.ok).toBe(true);
});

it('still protects a resource that the new template drops or renames', async () => {
  const { aws, run } = await setUp();
  await run(db(), protecting('Db'));
  const { outcome } = await run({ Resources: { Database: queue() } }, protecting('Database'));
  expect(outcome).toMatchObject({ ok: false, cause: { id: 'Db' } });
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy('Db'));
});

it('protects a new resource once it exists', async () => {
  const { aws, run } = await setUp();
  await run(db());
  expect((await run(db('a', { Logs: queue() }), protecting('Db', 'Logs'))).outcome.ok).toBe(true);
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy('Db', 'Logs'));
});

it('puts the old policy back when the update fails', async () => {
  const { aws, run } = await setUp();
  await run(db(), protecting('Db'));
  await run(db('a', { Broken: failure() }));
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy('Db'));
});

it('leaves a policy that was set by hand', async () => {
  const { aws, driver, run, plan } = await setUp();
  await run(db());
  aws.cloud.find('app').policy = JSON.stringify(policy('Db'));
  expect((await plan(db())).empty).toBe(true);
  expect((await driver.template('app')).settings).toBeUndefined();
  expect((await run(db('b'))).outcome.ok).toBe(false);
  expect(aws.inputs('SetStackPolicy')).toEqual([]);
});

it('lifts a policy that an older release marked with whitespace', async () => {
  const { aws, run, plan } = await setUp();
  await run(db());
  aws.cloud.find('app').policy = `{\t \t${JSON.stringify(policy('Db')).slice(1)}`;
  expect((await plan(db(), protecting('Db'))).empty).toBe(true);
  expect((await run(db())).plan.notes).toEqual(['the stack policy is lifted']);
});

it.each([['Db', 'Spare'], ['Spare']])('names a resource only while its condition is true (%#)', async (...ids) => {
  const { aws, driver, run, plan, request } = await setUp();
  const document = {
    Parameters: { Stage: { Type: 'String' } },
    Conditions: { Live: { 'Fn::Equals': [{ Ref: 'Stage' }, 'live'] } },
    ...db('a', { Spare: { ...queue(), Condition: 'Live' } }),
  };
  const at = (Stage) => ({ ...protecting(...ids), parameters: { Stage } });
  expect((await run(document, at('test'))).outcome.ok).toBe(true);
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy(...ids.slice(0, -1)));
  expect((await plan(document, at('test'))).empty).toBe(true);
  const { bundle } = request(document, at('test'));
  expect((await driver.templateBeside('app', bundle)).settings).toEqual(bundle.settings);
  await run(document, at('live'));
  expect(policyOf(aws.cloud.find('app'))).toEqual(policy(...ids));
});

it('refuses a plan of policies alone once the stack has changed', async () => {
  const { driver, run, plan, request } = await setUp();
  await run(db());
  const stale = await plan(db(), protecting('Db'));
  await run(db('b'));
  await expect(driver.apply(stale, request(db(), protecting('Db')))).rejects.toThrow(/has changed/);
});

const many = (count: number, prefix: string) => {
  const ids = Array.from({ length: count }, (_, index) => `${prefix}${index}`);
  // Two kinds of statement take turns, so that grouping cannot keep their order.
  const statements = ids.map((id, index) => ({ ...deny(id), Action: [index % 2 ? 'Update:Replace' : 'Update:*'] }));
  const settings = { stackPolicies: { '': { Statement: [allow, ...statements] } } };
  return [{ Resources: Object.fromEntries(ids.map((id) => [id, queue()])) }, { settings }] as const;
};

it('groups a policy that would be too long, and then finds no change in it', async () => {
  const { aws, driver, run, plan, request } = await setUp();
  Object.assign(aws.cloud, { stepsPerPoll: 1000, pageSize: 1000 });
  const wanted = many(150, 'ProtectedQueueNumber');
  expect((await run(...wanted)).outcome.ok).toBe(true);
  expect(policyOf(aws.cloud.find('app')).Statement.map(({ Resource }) => [Resource].flat().length)).toEqual([
    1, 75, 75,
  ]);
  expect((await plan(...wanted)).empty).toBe(true);
  expect((await driver.templateBeside('app', request(...wanted).bundle)).settings).toEqual(wanted[1].settings);
});

it('refuses in the plan a policy that is still too long', async () => {
  const { aws, plan } = await setUp();
  await expect(plan(...many(400, 'ProtectedQueueWithALongNameNumber'))).rejects.toThrow('takes at most 16384');
  expect(aws.inputs('CreateChangeSet')).toEqual([]);
});
