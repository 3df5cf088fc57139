// `validate --remote`, against a stand-in for each cloud.
import { expect, test } from 'vitest';
import { sfn } from '../helpers/project.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { azure } from '../providers/azure/driver/support.js';
import { startGoogle } from '../providers/google/driver/server/index.js';
import { on, within } from './support.js';

async function remote(location: object, main: string, flags: string[] = [], env = {}) {
  const { baseDirectory } = within({
    'main.ts': main,
    '/.sfn': JSON.stringify({ location: 'test', locations: { test: location }, suppress: ['remote'] }),
  });
  const { status, stdout } = await sfn(baseDirectory, ['validate', 'main', '--remote', '--json', ...flags], env);
  return [status, ...JSON.parse(stdout).map(({ rule, message }) => `${rule}: ${message}`)];
}

test('AWS is asked, and failing to reach it is an error', async () => {
  const { endpoint } = await startAws();
  const ask = (env = {}) =>
    remote({ provider: 'aws', region: 'us-east-1' }, on('aws', "t.dynamic('sns_topic', 'a');"), [], env);
  expect(await ask({ AWS_ENDPOINT_URL: endpoint })).toEqual([0]);
  expect(await ask()).toEqual([1, expect.stringMatching(/^remote: .*ECONNREFUSED/)]);
}, 60_000);

test("Azure's refusal is told without the secret that it quotes", async () => {
  const location = { provider: 'azure', ...(await azure()).settings };
  const main = on(
    'azure',
    "t.parameters.key = { noEcho: true };\nt.dynamic('user_assigned_identities', 'a', { name: t.fn.string(t.fn.int(t.ref('key'))) });",
  );
  expect(await remote(location, main, ['-m', 'key:1234'])).toEqual([0]);
  expect(await remote(location, main, ['-m', 'key:tulip'])).toEqual([1, expect.stringMatching(/^remote: .*'\*{4}'/)]);
}, 60_000);

test("a portable template is checked for the location's provider", async () => {
  const { endpoint, keyFile } = await startGoogle();
  const location = { provider: 'google', project: 'demo', endpoint, key_file: keyFile };
  expect(await remote(location, on('any', "t.resource('site', 'storage.v1.bucket');"))).toEqual([0]);
}, 60_000);
