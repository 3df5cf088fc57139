// Each set of Guard rules makes AWS's validator start another engine.
import { expect, test } from 'vitest';
import { lint } from '../../src/tools/api.js';
import { templateFile } from '../helpers/project.js';
import { brief, within } from './support.js';

const main = templateFile("t.dynamic('sqs_queue', 'jobs', {\n  delaySeconds: 600,\n});");

test('a Guard file is applied, as Windows saves it', async () => {
  const guard =
    "rule short_delay {\n  Resources.*[ Type == 'AWS::SQS::Queue' ].Properties.DelaySeconds <= 60 <<too long>>\n}\n";
  const options = within({
    'rules/delay.guard': Buffer.from(`\uFEFF${guard.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'main.ts': main,
  });
  expect(await lint('main', options)).toMatchObject([
    { severity: 'error', rule: 'short_delay', message: 'too long', line: 4 },
  ]);
});

test('a Guard file that does not parse is an error at its line', async () => {
  const options = within({ 'rules/bad.guard': 'rule a {\n  Resources ==\n', 'main.ts': main });
  expect(brief(await lint('main', options))).toEqual(['error broken-rule bad.guard:2']);
});
