import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Refusal } from './server/index.js';
import { lines, nest, queue, setUp } from './support.js';

const text = { Type: 'String' };
const output = (stack) => ({ 'Fn::GetAtt': [stack, 'Outputs.Out'] });

/** Root → Source → Middle/Inner → Sink, with a choice at every hop of what is passed on. */
function chain([seed, sourceName, sourceOut, middleIn, innerName, innerOut, sinkIn]) {
  const link = (name, out) => ({
    Parameters: { In: text },
    Resources: { Db: queue({ QueueName: [{ Ref: 'In' }, 'a', 'b'][name] }) },
    Outputs: { Out: { Value: [{ Ref: 'Db' }, { Ref: 'In' }, 'c'][out] } },
  });
  const middle = {
    Parameters: { In: text },
    Resources: { Inner: nest(link(innerName, innerOut), { In: { Ref: 'In' } }) },
    Outputs: { Out: { Value: output('Inner') } },
  };
  const Resources = {
    Source: nest(link(sourceName, sourceOut), { In: { Ref: 'Seed' } }),
    Middle: nest(middle, { In: [output('Source'), { Ref: 'Seed' }, 'd'][middleIn] }),
    Sink: nest(link(0, 2), { In: [output('Middle'), output('Source'), 'e'][sinkIn] }),
  };
  return [{ Parameters: { Seed: text }, Resources }, { parameters: { Seed: `seed${seed}` } }];
}

it('never leaves out of a plan a replacement that then happens', async () => {
  const choices = fc.array(fc.constantFrom(0, 0, 0, 1, 2), { minLength: 7, maxLength: 7 });
  let replaced = 0;
  const property = fc.asyncProperty(choices, fc.nat(6), async (before, edited) => {
    const { aws, run } = await setUp();
    aws.cloud.stepsPerPoll = 1000;
    await run(...chain(before));
    const { plan, events } = await run(...chain(before.with(edited, (before[edited] + 1) % 3)));
    for (const { stack } of events.filter(({ id, status }) => id === 'Db' && status === 'UPDATE_COMPLETE')) {
      expect(lines(plan)).toContainEqual(expect.stringContaining(`replace ${stack}/Db`));
      replaced++;
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 12 });
  expect(replaced).toBeGreaterThan(5);
});

it.each([
  ['UnknownOperationException', 400],
  ['InternalFailure', 501],
])('deploys to an endpoint that answers a question about policies with %s', async (code, status) => {
  const { aws, run } = await setUp();
  await run({ Resources: { A: queue() } });
  aws.inject('GetStackPolicy', new Refusal(code, 'no such action', status));
  expect((await run({ Resources: { B: queue() } })).outcome.ok).toBe(true);
  expect(aws.inputs('GetStackPolicy')).toHaveLength(1);
});
