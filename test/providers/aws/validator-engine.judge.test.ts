// AWS's validator runs in this process and without the cache, where a test can stand in for it.
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { BLOCKING_RULES } from '../../../src/providers/aws/checks/blocking-rules.js';
import * as cache from '../../../src/providers/aws/checks/validator/cache.js';
import { runValidator } from '../../../src/providers/aws/checks/validator/engine.js';
import { validate } from '../../../src/tools/api.js';
import { within } from '../../tools/support.js';

beforeAll(() => {
  const spy = vi.spyOn(cache, 'cachedOutput').mockImplementation(runValidator);
  return () => spy.mockRestore();
});

const validator = createRequire(import.meta.url)('@aws/cloudformation-validate');
const findingsIn = (text, options = {}) => validate('main', { ...within({ 'main.yaml': text }), ...options });
const rulesIn = async (text, options = {}) =>
  (await findingsIn(text, options)).map(({ severity, rule }) => `${severity} ${rule}`);
const queue = 'Resources: { A: { Type: AWS::SQS::Queue, Properties: { TopicName: !Ref Gone } } }';
const answering = (answer) =>
  vi.spyOn(validator.CelEngine.prototype, 'validateTemplate').mockImplementationOnce(answer);

describe('severity', () => {
  test('of a rule that is not in the table is a warning', async () => {
    answering(() => ({ diagnostics: [{ ruleId: 'F9999', severity: 'FATAL', message: 'new' }] }));
    expect(await rulesIn(queue)).toEqual(['warning F9999', 'error F1020']);
  });

  test('is given only to rules that the validator has', async () => {
    const spy = answering(() => ({ diagnostics: [] }));
    await findingsIn(queue);
    const known = spy.mock.contexts.at(-1).listRules();
    const listed = BLOCKING_RULES.flatMap(({ rules }) => rules).filter((rule) => /^[EF]\d/.test(rule));
    expect(known.map(({ id }) => id)).toEqual(expect.arrayContaining(listed));
  });

  test('of a crash is a warning, and our own rules still run', async () => {
    answering(() => {
      throw new WebAssembly.RuntimeError('unreachable');
    });
    expect(await findingsIn(queue)).toMatchObject([
      { severity: 'warning', rule: 'unchecked', message: expect.stringContaining('properties of its resources') },
      { severity: 'error', rule: 'F1020' },
    ]);
    expect(createRequire(import.meta.url)('@aws/cloudformation-validate')).not.toBe(validator);
  });
});
