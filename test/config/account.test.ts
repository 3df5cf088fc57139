import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkAccount } from '../../src/config/account.js';
import { renderPlan } from '../../src/index.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { failure, giving, setUp } from '../stacks/support.js';

async function withAccount(account, more = {}) {
  const aws = await startAws();
  const cloud = { region: 'eu-west-1', endpoint: aws.endpoint, account };
  const files = { 'sparkleformation/app.yaml': 'Resources: { Jobs: { Type: AWS::SQS::Queue } }' };
  return { aws, ...(await setUp({ location: 'cloud', locations: { cloud }, ...more }, files)) };
}

it('stops every command at the wrong account, before any other call', async () => {
  const { aws, stacks } = await withAccount('999999999999', {
    stacks: { first: { location: 'local', file: 'app' }, app: {} },
  });
  const file = giving({});
  const commands = ['create', 'update', 'plan', 'realize', 'diff', 'destroy', 'describe', 'events', 'export'];
  const runs = [
    ...commands.map((name) => () => stacks[name]('app', { file })),
    () => stacks.drift('app'),
    () => stacks.recover('app'),
    stacks.driftAll,
    stacks.list,
    stacks.deploy,
    stacks.destroyAll,
  ];
  for (const run of runs)
    expect(await failure(run())).toMatch(/account 999999999999, but the credentials are for 123456789012/);
  expect(aws.calls.map(({ action }) => action)).toEqual(['GetCallerIdentity']);
  expect(await stacks.list({ location: 'local' })).toEqual([]);
});

it.each([123456789012, '1234-5678-9012', undefined])(
  'heads a plan with the account and region, given %s',
  async (account) => {
    const { stacks } = await withAccount(account);
    const { plan } = await stacks.create('app', { file: 'app' });
    expect(await renderPlan(plan)).toMatch(/^Plan to create app in cloud \(123456789012, eu-west-1\)\n/);
    expect((await stacks.destroy('app')).plan).toMatchObject({ account: '123456789012', region: 'eu-west-1' });
  },
);

it('does not realize a plan in another account than it was made for', async () => {
  const { stacks, folder } = await withAccount(undefined);
  await stacks.plan('app', { file: 'app', planName: 'p' });
  const file = join(folder, '.sfn-state/plans/cloud/app/p.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"account":"123456789012"', '"account":"5"'));
  expect(await failure(stacks.realize('app'))).toContain('made for the account 5');
});

it.each([
  [null, { account: '1' }, 'cannot be null'],
  ['', { account: '1' }, 'cannot be ""'],
  ['1', {}, 'did not say'],
  ['my-project', { account: 'myproject' }, 'are for myproject'],
])('refuses the account %j for %j', async (setting, identity, message) => {
  expect(await failure(checkAccount('live', setting, async () => identity))).toContain(message);
});
