import { describe, expect, it, vi } from 'vitest';
import { renderPlan, template } from '../../../src/index.js';
import { Refusal } from '../../providers/aws/driver/server/index.js';
import { failure, setUp, setUpAws, taking } from '../support.js';

const file = taking({});
const alarm = (name) => `arn:aws:cloudwatch:us-east-1:123456789012:alarm:${name}`;
const direct = async (settings) => {
  const { aws } = await setUpAws();
  const cloud = { region: 'us-east-1', endpoint: aws.endpoint, method: 'direct' };
  return setUp({ location: 'cloud', locations: { cloud }, ...settings });
};

describe.each([
  ['locally', setUp],
  ['on AWS', setUpAws],
  ['on AWS with no change set', direct],
])('%s', (_, begin) => {
  it('protects a stack, refuses to destroy it before asking, and plans turning that off', async () => {
    const { stacks, open } = await begin({ termination_protection: true });
    await stacks.create('app', { file });
    expect((await stacks.plan('app', { file })).empty).toBe(true);
    const confirm = vi.fn(() => true);
    expect(await failure((await open({ confirm })).destroy('app'))).toMatch(
      /update app .* --no-termination-protection/,
    );
    expect(confirm).not.toHaveBeenCalled();

    const plan = await stacks.plan('app', { terminationProtection: false, planName: 'off' });
    expect(plan).toMatchObject({ empty: false, changes: [] });
    for (const format of ['text', 'markdown'])
      expect(await renderPlan(plan, { format })).toContain('termination_protection  on → off');
    expect((await stacks.describe('app')).terminationProtection).toBe(true);
    expect((await stacks.realize('app')).plan.settings).toEqual(plan.settings);
    expect((await stacks.destroy('app')).outcome).toBe('destroyed');
  });

  it('sets, keeps, changes and removes alarms', async () => {
    const { stacks } = await begin({});
    const alarms = async () => (await stacks.describe('app')).rollbackAlarms;
    const [first, second] = [[alarm('errors'), `composite:${alarm('all')}`], [alarm('slow')]];
    await stacks.create('app', { file, rollbackAlarms: first });
    await stacks.update('app', { tags: { team: 'a' } });
    expect(await alarms()).toEqual(first);
    expect((await stacks.plan('app', { rollbackAlarms: first.toReversed() })).empty).toBe(true);
    const plan = await stacks.plan('app', { rollbackAlarms: second, planName: 'new' });
    expect(plan.settings).toEqual([{ name: 'rollback_alarms', before: first, after: second }]);
    await stacks.realize('app');
    expect(await alarms()).toEqual(second);
    await stacks.update('app', { rollbackAlarms: [] });
    expect(await alarms()).toBeUndefined();
  });
});

it('never changes protection from a saved plan that did not show it', async () => {
  const { stacks, aws } = await setUpAws({ termination_protection: false });
  await stacks.create('app', { file });
  await stacks.plan('app', { tags: { team: 'a' }, planName: 'tags' });
  aws.cloud.find('app').isProtected = true;
  await stacks.realize('app');
  expect(aws.cloud.find('app').isProtected).toBe(true);
});

it('says so if a new stack could not be protected', async () => {
  const { stacks, aws } = await setUpAws({ termination_protection: true });
  aws.inject('UpdateTerminationProtection', new Refusal('AccessDenied', 'Not allowed'));
  expect(await failure(stacks.create('app', { file }))).toContain('being created without termination protection');
});

it('refuses alarms that CloudFormation would', async () => {
  const { stacks } = await setUpAws();
  const rollbackAlarms = ['errors', ...[1, 2, 3, 4, 5].map(alarm)];
  expect(await failure(stacks.create('app', { file, rollbackAlarms }))).toMatch(/'errors'.*not the ARN.*at most 5/s);
});

it('says that another provider lacks them', async () => {
  const { stacks, told } = await setUp({ termination_protection: true, rollback_alarms: [alarm('errors')] });
  const google = template('main', { provider: 'google' }, (t) => void t.resource('files', 'storage.v1.bucket'));
  expect((await stacks.create('app', { file: google })).plan.settings).toBeUndefined();
  expect(told.warnings.join()).toMatch(/google has no termination protection.*google has no rollback alarms/);
  expect(await failure(stacks.update('app', { revertDrift: true }))).toContain('google cannot revert drift');
});
