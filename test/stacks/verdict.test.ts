// The cloud plans while AWS's validator runs. Here the test decides when the validator answers, and with what.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as cache from '../../src/providers/aws/checks/validator/cache.js';
import { failure, setUp, setUpAws } from './support.js';

const REFUSAL = { ruleId: 'F3034', severity: 'FATAL', message: 'the validator objects' };
const QUEUE = 'Resources: { Jobs: { Type: AWS::SQS::Queue } }';
const settings = { validate: true, stacks: { app: { file: 'main' } } };
const files = (text = QUEUE) => ({ 'sparkleformation/main.yaml': text });
const file = { file: 'main' };

/** Gives the function that makes the validator answer. */
function holdValidator() {
  let answer: (...diagnostics: object[]) => void;
  const output = new Promise((resolve) => {
    answer = (...diagnostics) => resolve({ diagnostics });
  });
  const spy = vi.spyOn(cache, 'cachedOutput').mockImplementation((_, { onMiss }) => {
    onMiss?.();
    return output;
  });
  onTestFinished(() => spy.mockRestore());
  return answer;
}

const planned = (aws) => vi.waitFor(() => expect(aws.inputs('DescribeChangeSet')).not.toEqual([]), 60_000);

it('asks for approval only after the verdict', async () => {
  const answer = holdValidator();
  const { aws, open } = await setUpAws(settings, files());
  const confirm = vi.fn(async () => true);
  const creation = (await open({ confirm })).create('app', file);
  await planned(aws);
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(confirm).not.toHaveBeenCalled();
  answer();
  expect((await creation).outcome).toBe('created');
  expect(confirm).toHaveBeenCalledOnce();
});

it.each([
  ['create', (stacks) => stacks.create('app', file)],
  ['a saved plan', (stacks) => stacks.plan('app', { ...file, planName: 'first' })],
  ['deploy', (stacks) => stacks.deploy().then(({ stacks: [{ problems }] }) => Promise.reject(problems[0]))],
])('leaves nothing of %s that the validator refuses after the cloud has planned it', async (_, run) => {
  const answer = holdValidator();
  const { aws, stacks, folder } = await setUpAws(settings, files());
  const refusal = failure(run(stacks));
  await planned(aws);
  answer(REFUSAL);
  expect(await refusal).toContain('the validator objects');
  expect(aws.inputs('ExecuteChangeSet')).toEqual([]);
  expect(aws.cloud.changeSets).toEqual([]);
  expect(aws.cloud.lookUp('app')).toBeUndefined();
  expect(existsSync(join(folder, '.sfn-state/plans'))).toBe(false);
});

it('does not ask the cloud to plan a template that our own checks refuse', async () => {
  const answer = holdValidator();
  const { aws, stacks } = await setUpAws(settings, files(`${QUEUE}\nOutputs: { A: { Value: !Ref Gone } }`));
  setTimeout(answer, 300, REFUSAL);
  expect(await failure(stacks.create('app', file))).toMatch(/objects.*'Gone'/s);
  expect(aws.inputs('CreateChangeSet')).toEqual([]);
});

it('does not remove a failed stack to make way for a template that is refused', async () => {
  const failing = 'Resources: { A: { Type: Custom::Fail, Properties: { Reason: quota } } }';
  const { aws, stacks } = await setUpAws(settings, files(failing));
  await stacks.create('app', { ...file, validate: false }).catch(() => {});
  setTimeout(holdValidator(), 300, REFUSAL);
  const { stacks: results } = await stacks.deploy([], { recreateFailed: true });
  expect(results[0].problems[0].message).toContain('the validator objects');
  expect(aws.cloud.lookUp('app').status).toBe('ROLLBACK_COMPLETE');
});

describe('a refusal comes before', () => {
  const needsValue = `Parameters: { Name: { Type: String } }\n${QUEUE}`;

  it('a question', async () => {
    const askParameter = vi.fn(async () => 'a');
    const { stacks } = await setUp(settings, files(needsValue), { askParameter });
    setTimeout(holdValidator(), 300, REFUSAL);
    expect(await failure(stacks.create('app', file))).toContain('the validator objects');
    expect(askParameter).not.toHaveBeenCalled();
  });

  it('the error of a missing value', async () => {
    const { stacks } = await setUp(settings, files(needsValue));
    setTimeout(holdValidator(), 300, REFUSAL);
    expect(await failure(stacks.create('app', file))).toContain('the validator objects');
  });
});
