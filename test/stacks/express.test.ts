import { expect, it } from 'vitest';
import { template } from '../../src/index.js';
import { failure, setUp, setUpAws } from './support.js';

const queue = (queueName) => template('jobs', (t) => void t.resource('Jobs', 'AWS::SQS::Queue', { queueName }));

async function withMethod(method) {
  const { aws } = await setUpAws();
  const cloud = { region: 'us-east-1', endpoint: aws.endpoint, method, express: true };
  return { aws, ...(await setUp({ location: 'cloud', locations: { cloud } })) };
}

it.each([
  ['change-set', 'CreateChangeSet', 'ExecuteChangeSet'],
  ['direct', 'CreateStack', 'CreateStack'],
])("asks for express mode with rollback on, by the method '%s'", async (method, asking, starting) => {
  const { aws, stacks } = await withMethod(method);
  await stacks.create('app', { file: queue('one') });
  expect(aws.inputs(asking)[0]).toMatchObject({
    'DeploymentConfig.Mode': 'EXPRESS',
    'DeploymentConfig.DisableRollback': 'false',
  });
  expect(aws.inputs(starting)[0]).not.toHaveProperty('DisableRollback');
  await stacks.create('other', { file: queue('other'), express: false });
  expect(Object.keys(aws.inputs(asking)[1])).not.toContain('DeploymentConfig.Mode');
});

it.each(['change-set', 'direct'])("never replaces without rollback, by the method '%s'", async (method) => {
  const { aws, stacks } = await withMethod(method);
  await stacks.create('app', { file: queue('one'), rollback: false });
  const update = { file: queue('two'), rollback: false };
  expect((await stacks.plan('app', update)).notes[0]).toContain('cannot run with --no-rollback');
  aws.calls.length = 0;
  expect(await failure(stacks.update('app', update))).toContain('replaces Jobs');
  expect([...aws.inputs('ExecuteChangeSet'), ...aws.inputs('UpdateStack')]).toEqual([]);
  expect((await stacks.update('app', { file: queue('two') })).outcome).toBe('updated');
});

it('refuses a replacement that is only possible, which without express mode may go ahead', async () => {
  const { stacks } = await withMethod('direct');
  const server = (instanceType) =>
    template('web', (t) => void t.resource('Web', 'AWS::EC2::Instance', { instanceType }));
  await stacks.create('app', { file: server('t3.micro') });
  const update = { file: server('t3.large'), rollback: false };
  expect(await failure(stacks.update('app', update))).toContain('may replace Web');
  expect((await stacks.update('app', { ...update, express: false })).outcome).toBe('updated');
});
