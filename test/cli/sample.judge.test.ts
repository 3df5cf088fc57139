import { join } from 'node:path';
import { expect, it } from 'vitest';
import { init } from '../../src/index.js';
import { hasPythonModule, startMoto } from '../helpers/judges.js';
import { project, sfn } from '../helpers/project.js';

it.skipIf(!hasPythonModule('moto'))('the sample needs only bootstrap and deploy, on moto', async () => {
  const folder = join(project(), 'shop');
  await init(folder, { sample: 'api' });
  const env = { AWS_ENDPOINT_URL: await startMoto(), AWS_REGION: 'us-east-1' };
  for (const command of ['bootstrap', 'deploy']) {
    const { status, stderr } = await sfn(folder, [command, '--yes'], env);
    expect(status, stderr).toBe(0);
  }
  const stack = JSON.parse((await sfn(folder, ['describe', 'api', '--json'], env)).stdout);
  expect(stack).toMatchObject({ name: 'shop-api', status: 'CREATE_COMPLETE' });
  expect(stack.resources.map(({ id }) => id)).toEqual(
    expect.arrayContaining(['ApiLambdaFunction', 'WorkerLambdaFunction', 'OrdersDynamodbTable', 'JobsSqsQueue']),
  );
});
