import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { template } from '../../../src/index.js';
import { failure, setUp, taking } from '../support.js';

const file = taking({});
const failing = template('failing', (t) => {
  t.resource('Jobs', 'AWS::SQS::Queue', {
    queueName: { 'Fn::Select': [3, { 'Fn::Split': [',', { Ref: 'AWS::Region' }] }] },
  });
});

it.each([true, false])('clears a creation that failed, with rollback %s', async (rollback) => {
  const { stacks } = await setUp();
  expect(await failure(stacks.create('app', { file: failing, rollback }))).toContain('sfn recover app');
  expect((await stacks.recover('app')).outcome).toBe('destroyed');
  expect((await stacks.create('app', { file })).outcome).toBe('created');
});

it('rolls back an update, and then has nothing to do', async () => {
  const { stacks } = await setUp();
  await stacks.create('app', { file });
  await failure(stacks.update('app', { file: failing, rollback: false }));
  expect(await failure(stacks.recover('app', { skip: ['Jobs'] }))).toContain('--skip cannot be used');
  expect((await stacks.recover('app')).outcome).toBe('recovered');
  expect(await stacks.describe('app')).toMatchObject({
    status: 'UPDATE_ROLLBACK_COMPLETE',
    resources: [{ id: 'Jobs' }],
  });
  expect((await stacks.recover('app')).outcome).toBe('unchanged');
});

it('clears a damaged file', async () => {
  const { stacks, folder } = await setUp();
  await stacks.create('app', { file });
  const stored = join(folder, '.sfn-state/stacks');
  writeFileSync(join(stored, readdirSync(stored)[0]), '{');
  expect((await stacks.recover('app')).plan.recovery.status).toBe('DAMAGED');
  expect(await stacks.list()).toEqual([]);
});
