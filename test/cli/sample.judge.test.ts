import { join } from 'node:path';
import { expect, it } from 'vitest';
import { init } from '../../src/index.js';
import { hasJudge } from '../helpers/has-judge.js';
import { startMoto } from '../helpers/judges.js';
import { project, spawnSfn } from '../helpers/project.js';

it.skipIf(!hasJudge('moto'))('the sample needs only bootstrap and deploy, on moto', async () => {
  const folder = join(project(), 'shop');
  await init(folder, { sample: 'api' });
  const env = { AWS_ENDPOINT_URL: await startMoto(), AWS_REGION: 'us-east-1' };
  for (const command of ['bootstrap', 'deploy']) {
    const { status, stderr } = await spawnSfn(folder, [command, '--yes'], env);
    expect(status, stderr).toBe(0);
  }
  const stack = JSON.parse((await spawnSfn(folder, ['describe', 'api', '--json'], env)).stdout);
  expect(stack).toMatchObject({ name: 'shop-api', status: 'CREATE_COMPLETE' });
  expect(stack.resources.map(({ id }) => id)).toEqual(
    expect.arrayContaining(['ApiLambdaFunction', 'WorkerLambdaFunction', 'OrdersDynamodbTable', 'JobsSqsQueue']),
  );
});
