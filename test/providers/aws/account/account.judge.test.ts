// The cleaning that `npm run test:aws` ends with, on a moto that this test starts.
import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CloudFormation } from '@aws-sdk/client-cloudformation';
import { S3 } from '@aws-sdk/client-s3';
import { SSM } from '@aws-sdk/client-ssm';
import { expect, it, onTestFinished, vi } from 'vitest';
import { project } from '../../../helpers/project.js';
import { openAccount } from './account.js';

const PREFIX = 'sfn-test-0123456789ab';
const hasMoto = spawnSync('which', ['moto_server']).status === 0;

async function startMoto() {
  const moto = spawn('moto_server', ['-H', '127.0.0.1', '-p', '0'], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => void moto.kill());
  const lines = createInterface(moto.stderr);
  return new Promise<string>((resolve, reject) => {
    lines.on('line', (line) => /Running on http:/.test(line) && resolve(/http:\/\/[\d.:]+/.exec(line)[0]));
    moto.on('exit', () => reject(new Error('moto did not start')));
  });
}

it.runIf(hasMoto)('removes what a run has left, and nothing else', async () => {
  const endpoint = await startMoto();
  const config = '[profile emulated]\nregion = eu-west-1\naws_access_key_id = fake\naws_secret_access_key = fake\n';
  vi.stubEnv('AWS_CONFIG_FILE', join(project({ config }), 'config'));
  vi.stubEnv('AWS_ENDPOINT_URL', endpoint);
  const options = { region: 'eu-west-1', forcePathStyle: true };
  const [stacks, s3, ssm] = [CloudFormation, S3, SSM].map((Client) => new Client(options));
  const account = await openAccount('emulated', undefined, PREFIX);
  await account.createBucket();
  await s3.putObject({ Bucket: PREFIX, Key: 'app/child.json', Body: '{}' });
  const others = ['production', 'sfn-test-ba9876543210-one'];
  for (const StackName of [`${PREFIX}-one`, ...others]) {
    const Kept = { Type: 'AWS::SSM::Parameter', Properties: { Name: StackName, Type: 'String', Value: 'x' } };
    await stacks.createStack({ StackName, TemplateBody: JSON.stringify({ Resources: { Kept } }) });
  }

  await account.clean();
  expect((await stacks.describeStacks({})).Stacks.map(({ StackName }) => StackName)).toEqual(others);
  expect((await ssm.describeParameters({})).Parameters.map(({ Name }) => Name)).toEqual(others);
  expect((await s3.listBuckets({})).Buckets).toEqual([]);
});
