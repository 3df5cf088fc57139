import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { validatorVersion } from '../../../src/providers/aws/checks/validator/engine.js';
import { runInChild, startChild } from '../../../src/providers/aws/checks/validator/process.js';
import { lint, validate } from '../../../src/tools/api.js';
import { templateFile } from '../../helpers/project.js';
import { allText } from '../../stacks/support.js';
import { within } from '../../tools/support.js';

vi.mock('../../../src/providers/aws/checks/validator/process.js');
vi.mock('../../../src/providers/aws/checks/validator/engine.js');

const cache = mkdtempSync(join(tmpdir(), 'sfn-test-'));
process.env.SFN_CACHE_DIR = cache;
const entries = () => readdirSync(cache).map((name) => join(cache, name));
const inputs = () => vi.mocked(runInChild).mock.calls.map(([input]) => JSON.stringify(input));

beforeEach(() => {
  vi.resetAllMocks();
  for (const file of entries()) rmSync(file);
  vi.mocked(validatorVersion).mockReturnValue('1.0.0');
  // Each run has a finding of its own, which quotes the whole input.
  vi.mocked(runInChild).mockImplementation(async (input) => ({
    diagnostics: [{ ruleId: 'W0', severity: 'WARN', message: `run ${inputs().length} of ${input.template}` }],
  }));
});
afterEach(() => vi.useRealTimers());
afterAll(() => rmSync(cache, { recursive: true }));

const queue = (name = '!Ref Name', parameter = '{ Type: String }') => `Parameters: { Name: ${parameter} }
Resources: { Jobs: { Type: AWS::SQS::Queue, Properties: { QueueName: ${name} } } }`;
const check = (files = {}, options = {}) =>
  validate('main', { ...within({ 'main.yaml': queue(), ...files }), ...options });
/** Which run of the validator the findings came from. */
const runOf = async (findings) =>
  Number(/^run (\d+)/.exec((await findings).find(({ rule }) => rule === 'W0').message)[1]);
const schema = (type) => JSON.stringify({ typeName: 'Acme::Shop::Till', properties: { Size: { type } } });

describe('findings are used again', () => {
  it('for the same template, in any folder', async () => {
    expect([await runOf(check()), await runOf(check())]).toEqual([1, 1]);
  });

  it('for each stack that an edit leaves alone', async () => {
    const main = templateFile("t.nest('one', 'a'); t.nest('one', 'b'); t.nest('two');");
    const files = (name) => within({ 'main.ts': main, 'one.yaml': queue('one'), 'two.yaml': queue(name) });
    await validate('main', files('two'));
    expect(inputs()).toHaveLength(3);
    await validate('main', files('edited'));
    expect(inputs().slice(3)).toEqual([expect.stringContaining('edited')]);
  });
});

describe('findings are not used again after a change of', () => {
  it.each([
    ['the template', { 'main.yaml': queue('other') }, {}],
    ['a value', {}, { parameters: { Name: 'other' } }],
    ['the region', {}, { region: 'eu-west-1' }],
    ['a schema', { 'schemas/till.json': schema('integer') }, {}],
  ])('%s', async (_, files, options) => {
    const base = { 'schemas/till.json': schema('string') };
    await check(base);
    expect(await runOf(check({ ...base, ...files }, options))).toBe(2);
  });

  it("the validator's version", async () => {
    await check();
    vi.mocked(validatorVersion).mockReturnValue('1.0.1');
    expect(await runOf(check())).toBe(2);
  });

  it('the date', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-01-01T00:00:00Z') });
    await check();
    vi.setSystemTime(new Date('2030-01-01T23:59:59Z'));
    expect(await runOf(check())).toBe(1);
    vi.setSystemTime(new Date('2030-01-02T00:00:00Z'));
    expect(await runOf(check())).toBe(2);
  });

  it('a Guard rule', async () => {
    const options = within({ 'main.yaml': queue(), 'rules/a.guard': '' });
    const guarded = (rule) => {
      writeFileSync(join(options.baseDirectory, 'sparkleformation/rules/a.guard'), rule);
      return runOf(lint('main', options));
    };
    const first = await guarded('rule a { Resources exists }');
    expect(await guarded('rule a { Resources exists }')).toBe(first);
    expect(await guarded('rule a { Outputs exists }')).toBeGreaterThan(first);
  });
});

it('does not keep a failure', async () => {
  vi.mocked(runInChild).mockResolvedValueOnce({ failure: 'run', reason: 'out of memory' });
  expect(await check()).toMatchObject([{ rule: 'unchecked' }]);
  expect(await runOf(check())).toBe(2);
});

it.each([
  ['emptied', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['altered', (bytes) => bytes.map((byte, index) => (index === 40 ? byte ^ 1 : byte))],
  ['replaced', () => '{"diagnostics":[]}'],
])('ignores and repairs an entry that was %s', async (_, damage) => {
  await check();
  for (const file of entries()) writeFileSync(file, damage(readFileSync(file)));
  expect([await runOf(check()), await runOf(check())]).toEqual([2, 2]);
});

describe('secrets', () => {
  const secret = '{ Type: String, NoEcho: true, Default: tulip-7741 }';

  it('are not among what is hashed, as a value or as an argument of a child', async () => {
    await check({ 'main.yaml': queue('!Ref Name', secret) }, { parameters: { Name: 'tulip-2222' } });
    await check({ 'main.yaml': queue('!Ref Name', secret) }, { parameters: { Name: 'tulip-0000' } });
    expect(inputs()).toHaveLength(1);
    const main = templateFile("t.nest('child', 'a', { parameters: { Name: 'tulip-1111' } });");
    await validate('main', within({ 'main.ts': main, 'child.yaml': queue('!Ref Name', secret) }));
    expect(inputs()).toHaveLength(2);
    expect(inputs().join()).not.toContain('tulip');
  });

  it('that the validator reads, as it does a default, keep the stack out of the cache', async () => {
    const files = { 'main.yaml': queue('!Ref Name', secret) };
    expect([await runOf(check(files)), await runOf(check(files))]).toEqual([1, 2]);
  });

  it('that the validator takes for a password do too', async () => {
    vi.mocked(runInChild).mockResolvedValueOnce({ diagnostics: [{ ruleId: 'W2501', severity: 'WARN', message: '' }] });
    await check();
    expect(await runOf(check())).toBe(2);
  });

  it('that nothing marks as one cannot be read in an entry', async () => {
    const files = { 'main.yaml': queue('tulip-7741') };
    await check(files);
    expect((await check(files)).map(({ message }) => message).join()).toMatch(/run 1 of .*tulip-7741/);
    expect(allText(cache)).not.toContain('tulip');
  });
});

it('starts the validator before the body runs, but only after an edit', async () => {
  const options = within({ 'main.ts': templateFile("throw new Error('in the body');") });
  const starts = async () => {
    vi.mocked(startChild).mockClear();
    expect(await validate('main', options)).toMatchObject([{ message: expect.stringContaining('in the body') }]);
    return vi.mocked(startChild).mock.calls.length;
  };
  expect([await starts(), await starts()]).toEqual([1, 0]);
  await new Promise((resolve) => setTimeout(resolve, 20));
  writeFileSync(join(options.baseDirectory, 'sparkleformation/child.yaml'), queue());
  expect([await starts(), await starts()]).toEqual([1, 0]);
});
