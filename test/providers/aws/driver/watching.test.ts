import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { Refusal } from './server/index.js';
import { failure, nest, queue, setUp } from './support.js';

const many = (delay) => ({ Resources: Object.fromEntries(['A', 'B', 'C'].map((id) => [id, queue({ delay })])) });
const deep = (leaf) => ({ Resources: { Child: nest({ Resources: { Grandchild: nest(leaf) } }), After: queue() } });
const shown = (events) => events.map(({ stack, id, status }) => `${stack} ${id} ${status}`.trim());

describe('faults', () => {
  it.each(['throttle', 'unavailable', 'drop', 'lose-reply'])(
    'gets through when every other call meets: %s',
    async (fault) => {
      const { aws, driver, run, leftovers } = await setUp();
      const counts = new Map();
      aws.fault = (action) => (counts.set(action, !counts.get(action)).get(action) ? fault : undefined);
      expect((await run({ Resources: { Child: nest(many(1)) } })).outcome.ok).toBe(true);
      expect(aws.cloud.changeSets).toHaveLength(1);
      expect(leftovers()).toEqual([]);
      expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
      const tokens = {
        CreateChangeSet: 'ClientToken',
        ExecuteChangeSet: 'ClientRequestToken',
        DeleteStack: 'ClientRequestToken',
      };
      for (const [action, field] of Object.entries(tokens)) {
        const [first, second] = aws.inputs(action).map((input) => input[field]);
        expect([first, second]).toEqual([expect.any(String), first]);
      }
    },
  );

  it('completes when some polls have no events and the last is throttled', async () => {
    const { aws, run } = await setUp();
    let polls = 0;
    let throttled = 0;
    aws.cloud.stepsPerPoll = 0;
    aws.fault = (action) => {
      if (action !== 'DescribeStackEvents') return undefined;
      aws.cloud.tick(++polls % 3 === 0 ? 2 : 0);
      return aws.cloud.lookUp('app').status === 'CREATE_COMPLETE' && throttled++ < 4 ? 'throttle' : undefined;
    };
    const { outcome, events } = await run(many(1));
    expect([outcome.ok, events.length]).toEqual([true, 8]);
    expect(throttled).toBeGreaterThan(4);
  });

  it('gives up in the end on throttling, and at once on a refusal', async () => {
    const { aws, driver } = await setUp();
    aws.inject('ListStacks', new Refusal('AccessDenied', 'not authorized to perform ListStacks', 403));
    await expect(driver.list()).rejects.toThrow(/could not list the stacks: not authorized.*grant/s);
    expect(aws.calls).toHaveLength(1);
    aws.fault = () => 'throttle';
    await expect(driver.list()).rejects.toThrow(/Rate exceeded/);
  });

  it('does not take the last success for this one while the stack is slow to start', async () => {
    const { aws, driver, run, plan, request } = await setUp();
    await run(many(1));
    const next = { Resources: { ...many(1).Resources, Broken: failure() } };
    const planned = await plan(next);
    aws.cloud.stepsPerPoll = 0;
    const operation = await driver.apply(planned, request(next));
    let polls = 0;
    aws.fault = () => {
      if (++polls > 20) aws.cloud.stepsPerPoll = 3;
    };
    expect(await operation.watch(() => {})).toMatchObject({ ok: false, status: 'UPDATE_ROLLBACK_COMPLETE' });
  });
});

describe('events', () => {
  it('come once each and in order with a slow clock, equal times and pages of old ones', async () => {
    const { aws, run } = await setUp();
    const frozen = new Date(Date.now() - 60_000);
    aws.cloud.now = () => frozen;
    await run(many(1));
    aws.cloud.stepsPerPoll = 100;
    const before = aws.inputs('DescribeStackEvents').length;
    const { events } = await run({ Resources: { ...many(1).Resources, C: queue({ delay: 2 }) } });
    expect(shown(events)).toEqual([
      'app UPDATE_IN_PROGRESS',
      'C UPDATE_IN_PROGRESS',
      'C UPDATE_COMPLETE',
      'app UPDATE_COMPLETE_CLEANUP_IN_PROGRESS',
      'app UPDATE_COMPLETE',
    ]);
    // Two to find where it stood, and three pages to get back there.
    expect(aws.inputs('DescribeStackEvents').length - before).toBe(5);
  });

  it("leave out a nested stack's past, and are in order across stacks", async () => {
    const { aws, driver, run } = await setUp();
    let clock = 0;
    aws.cloud.now = () => new Date(++clock);
    aws.cloud.stepsPerPoll = 1;
    const created = await run(deep(many(1)));
    const { events } = await run(deep(many(2)));
    expect(events.filter((event) => event.status.startsWith('CREATE'))).toEqual([]);
    expect(shown(events)).toContain('Child/Grandchild C UPDATE_COMPLETE');
    expect(await driver.events('app')).toEqual([...created.events, ...events]);
  });

  it('of one instant open with the root and close with it', async () => {
    const { aws, run } = await setUp();
    aws.cloud.now = () => new Date(0);
    aws.cloud.stepsPerPoll = 1000;
    const order = shown((await run(deep({ Resources: { A: queue() } }))).events);
    expect([order[0], order.at(-1)]).toEqual(['app CREATE_IN_PROGRESS', 'app CREATE_COMPLETE']);
    const at = (line) => order.indexOf(line);
    expect(at('Child CREATE_IN_PROGRESS')).toBeLessThan(at('Child/Grandchild A CREATE_IN_PROGRESS'));
    expect(at('Child/Grandchild A CREATE_COMPLETE')).toBeLessThan(at('Child CREATE_COMPLETE'));
  });

  it('are followed without reading the past again', async () => {
    const { aws, driver, run } = await setUp();
    await run(deep(many(1)));
    const first = await driver.events('app');
    const before = aws.inputs('DescribeStackEvents').length;
    expect(await driver.events('app')).toEqual(first);
    expect(aws.inputs('DescribeStackEvents').length - before).toBe(1);
    await (await driver.destroy('app')).watch(() => {});
    expect((await driver.events('app')).at(-1)).toMatchObject({ id: 'app', status: 'DELETE_COMPLETE' });
  });

  it('stop at an abort, while the stack goes on', async () => {
    const { aws, driver, plan, request } = await setUp();
    const operation = await driver.apply(await plan(many(1)), request(many(1)));
    const stop = new AbortController();
    await expect(operation.watch(() => stop.abort(new Error('enough')), stop.signal)).rejects.toThrow('enough');
    expect(aws.cloud.find('app').status).toBe('CREATE_IN_PROGRESS');
  });
});

describe('failures', () => {
  it.each([1, 1000])('are traced to a grandchild that rollback has deleted (%i steps a poll)', async (steps) => {
    const { aws, run } = await setUp();
    aws.cloud.stepsPerPoll = steps;
    const { outcome, events } = await run(deep({ Resources: { Broken: failure(), Next: queue() } }));
    const cause = { stack: 'Child/Grandchild', id: 'Broken', reason: 'The quota is used up' };
    expect(outcome).toEqual({ ok: false, status: 'ROLLBACK_COMPLETE', cause });
    expect(aws.cloud.stacks.at(-1).status).toBe('DELETE_COMPLETE');
    expect(events.filter((event) => event.phase === 'cancelled').map((event) => event.id)).toEqual(['Next', 'After']);
  });

  it('stay in place without rollback, and can be updated', async () => {
    const { driver, run } = await setUp();
    const { outcome } = await run({ Resources: { A: queue(), Broken: failure() } }, { rollback: false });
    expect(outcome).toMatchObject({ ok: false, status: 'CREATE_FAILED', cause: { id: 'Broken' } });
    expect(await driver.describe('app')).toMatchObject({ state: 'failed', resources: [{ id: 'A' }] });
    expect((await run(many(1), { rollback: false })).outcome.ok).toBe(true);
  });

  it('include a delete that is blocked', async () => {
    const { driver, run } = await setUp();
    await run({ Resources: { Logs: { Type: 'Custom::Stuck', Properties: { Reason: 'The bucket is not empty' } } } });
    expect(await (await driver.destroy('app')).watch(() => {})).toEqual({
      ok: false,
      status: 'DELETE_FAILED',
      cause: { stack: '', id: 'Logs', reason: 'The bucket is not empty' },
    });
  });

  it('include a delete that is called off, which leaves the old status', async () => {
    const { aws, driver, run } = await setUp();
    await run(many(1));
    const reason = 'Delete canceled. Cannot delete export Net as it is in use by web.';
    aws.cloud.destroy = function* (stack) {
      yield this.emit(stack, 'DELETE_IN_PROGRESS', 'User Initiated');
      this.emit(stack, 'CREATE_COMPLETE', reason);
    };
    expect(await (await driver.destroy('app')).watch(() => {})).toMatchObject({
      ok: false,
      cause: { id: 'app', reason },
    });
  });

  it.each(['tulip-"7741"', 'e'])('never quote the secret %s', async (Token) => {
    const { driver, run, plan } = await setUp();
    const secret = { parameters: { Token }, secrets: ['Token'] };
    const document = (AllowedPattern?) => ({
      Parameters: { Token: { Type: 'String', NoEcho: true, AllowedPattern } },
      Resources: { Broken: failure({ 'Fn::Join': [' ', ['rejected', { Ref: 'Token' }]] }) },
    });
    const error = await plan(document('[0-9]+'), secret).catch((thrown) => thrown);
    expect(error.message).toContain("Parameter 'Token' value '****' must match");
    expect(inspect(error, { depth: 9 })).not.toContain('tulip');
    const result = await run(document(), secret);
    expect(result.outcome.cause.reason).toBe('rejected ****');
    expect(JSON.stringify([result, await driver.events('app')])).not.toContain('tulip');
  });
});

it('lists root stacks across pages, with one that is only planned, and without children or deleted ones', async () => {
  const { driver, run, plan } = await setUp();
  for (const name of ['c', 'b', 'gone', 'a']) await run({ Resources: { Child: nest(many(1)) } }, { name });
  await plan(many(1), { name: 'shell' });
  await (await driver.destroy('gone')).watch(() => {});
  expect((await driver.list()).map((stack) => stack.name)).toEqual(['a', 'b', 'c', 'shell']);
});
