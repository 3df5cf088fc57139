import { expect, test } from 'vitest';
import { lint, lintAll } from '../../src/tools/api.js';
import { templateFile } from '../helpers/project.js';
import { brief, on, ruleFile, within } from './support.js';

const main = templateFile("t.dynamic('sqs_queue', 'jobs', {\n  delaySeconds: 600,\n});");
const shortDelay = (options = '{}') =>
  ruleFile(`export default rule('short-delay', ${options}, async (stack) => {
    for (const queue of stack.resources('AWS::SQS::Queue')) {
      if (queue.properties.DelaySeconds > 60) queue.report(queue.name + ' waits', { at: 'properties.delaySeconds' });
    }
  });`);

test("a pack's rule runs on every nested stack, and points at the value", async () => {
  const options = within({
    '/team/sparkleformation/rules/delay.ts': shortDelay("{ description: 'Jobs start soon.' }"),
    'main.ts': templateFile("t.nest('child');"),
    'child.ts': main,
  });
  expect(await lint('main', { ...options, sparklePack: './team' })).toMatchObject([
    {
      severity: 'error',
      rule: 'short-delay',
      message: 'JobsSqsQueue waits',
      hint: 'Jobs start soon.',
      path: 'Child/Resources.JobsSqsQueue.Properties.DelaySeconds',
      line: 4,
    },
  ]);
});

test('a higher pack replaces a rule, and a rule can be suppressed', async () => {
  const files = {
    '/team/sparkleformation/rules/a.ts': shortDelay(),
    'rules/b.ts': shortDelay("{ severity: 'warning' }"),
  };
  const options = { ...within({ ...files, 'main.ts': main }), sparklePack: './team' };
  expect(brief(await lint('main', options))).toEqual(['warning short-delay main.ts:4']);
  expect(await lint('main', { ...options, suppress: ['short-delay'] })).toEqual([]);
});

test('a rule runs only for its provider, or for any', async () => {
  const says = (name: string, provider: string) =>
    `export const ${name} = rule('${name}', { provider: '${provider}' }, (stack) => stack.resources()[0].report(stack.provider));`;
  const options = within({
    'rules/all.ts': ruleFile([says('everywhere', 'any'), says('arm', 'azure')].join('\n')),
    'a.ts': on('azure', "t.dynamic('storage_storage_accounts', 'a');"),
    'b.ts': on('google', "t.dynamic('v1_bucket', 'b');"),
  });
  const findings = await lintAll(options);
  expect(findings.map(({ rule, message }) => `${rule} ${message}`).sort()).toEqual([
    'arm azure',
    'everywhere azure',
    'everywhere google',
  ]);
});

test.for([
  ['a syntax error', 'const = ;', 2],
  ['no export', "rule('a', () => {});", null],
  ['a bad option', "export default rule('a', { severity: 'fatal' }, () => {});", 2],
  ['an unknown provider', "export default rule('a', { provider: 'azur' }, () => {});", 2],
  ['a name used twice', "export const a = rule('a', () => {});\nexport const b = rule('a', () => {});", 3],
  ['a check that throws', "export default rule('a', (stack) => {\n  stack.template.Gone.key;\n});", 3],
  [
    'a check that writes',
    "export default rule('a', (stack) => {\n  stack.resources()[0].properties.DelaySeconds = 1;\n});",
    3,
  ],
] as const)('%s in a rule is an error that cannot be suppressed', async ([, code, line]) => {
  const options = within({
    'rules/bad.ts': ruleFile(code),
    'rules/_shared.ts': 'export const a = 1;',
    'main.ts': main,
  });
  expect(brief(await lint('main', { ...options, suppress: ['broken-rule'] }))).toEqual([
    `error broken-rule bad.ts:${line}`,
  ]);
});

test('a file in no known language is an error, unless it is notes, data or a helper', async () => {
  const inert = { 'rules/README.md': '', 'rules/teams.json': '{}', 'rules/_old.rb': '', 'rules/a.guard': '' };
  const options = within({ ...inert, 'rules/b.gaurd': '', 'main.ts': on('google', '') });
  expect(brief(await lint('main', options))).toEqual(['error broken-rule b.gaurd:null']);
});
