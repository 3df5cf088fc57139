import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { template } from '../../src/index.js';
import { discardPlan } from '../../src/stacks/plans/request.js';
import { entry, templateFile } from '../helpers/project.js';
import { Refusal } from '../providers/aws/driver/server/index.js';
import { startGoogle } from '../providers/google/driver/server/index.js';
import { failure, giving, setUp, setUpAws } from './support.js';

afterEach(() => vi.useRealTimers());

describe('an interruption', () => {
  const file = giving({});
  const leftIn = (aws) => [aws.cloud.changeSets.filter((set) => !set.started), aws.cloud.lookUp('app')];

  it.each(['create', 'plan'])('while %s is planning removes the change set and the empty stack', async (command) => {
    const { aws, open } = await setUpAws();
    const stop = new AbortController();
    aws.fault = (action) => void (action === 'CreateChangeSet' && stop.abort());
    const stacks = await open({ signal: stop.signal });
    expect(await failure(stacks[command]('app', { file, planName: 'one' }))).toContain('cancelled');
    expect(aws.inputs('CreateChangeSet')).toHaveLength(1);
    expect(leftIn(aws)).toEqual([[], undefined]);
  });

  it('at a question that is never answered does too', async () => {
    const { aws, open } = await setUpAws();
    const stop = new AbortController();
    const stacks = await open({ signal: stop.signal, confirm: () => new Promise(() => stop.abort()) });
    expect(await failure(stacks.create('app', { file }))).toContain('cancelled');
    expect(leftIn(aws)).toEqual([[], undefined]);
  });

  it('removes a preview', async () => {
    const google = await startGoogle();
    const cloud = { provider: 'google', project: 'demo', endpoint: google.endpoint, key_file: google.keyFile };
    const stop = new AbortController();
    google.interfere = (call) => void (call.startsWith('POST') && stop.abort());
    const { stacks } = await setUp({ location: 'cloud', locations: { cloud } }, {}, { signal: stop.signal });
    const site = template('site', { provider: 'google' }, (t) => void t.resource('first', 'storage.v1.bucket'));
    expect(await failure(stacks.create('app', { file: site }))).toContain('cancelled');
    expect([google.service.operations.at(-1).operationType, google.service.deployments.size]).toEqual(['preview', 0]);
  });

  it('gives up on a cloud that does not answer, and says so', async () => {
    vi.useFakeTimers();
    const onWarning = vi.fn();
    const session = { observer: { signal: AbortSignal.abort(), onWarning } };
    const waiting = discardPlan(session, { discard: () => new Promise(() => {}) }, 'app', { empty: false });
    await vi.advanceTimersByTimeAsync(10_000);
    await waiting;
    expect(onWarning.mock.calls).toMatchObject([[{ message: expect.stringContaining('may be left in the cloud') }]]);
  });

  it.each(['SIGINT', 'SIGTERM'])('by %s ends the command with 1, and leaves nothing', async (signal) => {
    const { aws, folder } = await setUpAws(
      {},
      { 'sparkleformation/app.ts': templateFile("t.dynamic('sqs_queue', 'a');") },
    );
    const child = spawn(process.execPath, [entry, 'create', 'app', '--file', 'app', '--yes'], { cwd: folder });
    aws.fault = (action) => void (action === 'CreateChangeSet' && child.kill(signal));
    expect(await once(child, 'exit')).toEqual([1, null]);
    expect(leftIn(aws)).toEqual([[], undefined]);
  });
});

it('a plan that cannot be removed is still shown, with a warning', async () => {
  const { aws, stacks, told } = await setUpAws();
  aws.inject('DeleteChangeSet', new Refusal('AccessDenied', 'not allowed', 403));
  expect((await stacks.plan('app', { file: giving({}) })).changes).toHaveLength(1);
  expect(told.warnings).toMatchObject([expect.stringMatching(/may be left in the cloud.*not allowed/)]);
});
