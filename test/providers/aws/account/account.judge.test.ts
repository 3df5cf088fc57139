// The cleaning that `npm run test:aws` ends with, on a moto that this test starts.

import { join } from 'node:path';
import { CloudFormation } from '@aws-sdk/client-cloudformation';
import { S3 } from '@aws-sdk/client-s3';
import { SSM } from '@aws-sdk/client-ssm';
import { expect, it, vi } from 'vitest';
import { hasJudge } from '../../../helpers/has-judge.js';
import { startMoto } from '../../../helpers/judges.js';
import { project } from '../../../helpers/project.js';
import { openAccount } from './account.js';

const PREFIX = 'sfn-test-0123456789ab';

it.skipIf(!hasJudge('moto'))('removes what a run has left, and nothing else', async () => {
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
