// The built command, from templates to the wire.
import { expect, it } from 'vitest';
import { project, sfn, templateFile } from '../../../helpers/project.js';
import { startAws } from './server/index.js';

const files = {
  '.sfn': 'nesting_bucket: templates\nvalidate: false\n',
  'sparkleformation/store.ts': templateFile(`
    t.parameters.stage = {};
    const queue = t.dynamic('sqs_queue', 'jobs', { queueName: t.ref('stage') });
    queue.policy = { deny: 'Replace' };
    t.outputs.queueUrl.value = t.ref(queue);`),
  'sparkleformation/main.ts': templateFile(`
    t.description = 'Café';
    t.parameters.stage = { default: 'dev' };
    t.parameters.token = { noEcho: true };
    t.resource('user', 'AWS::IAM::User', { loginProfile: { password: t.ref('token') } });
    t.nest('store');`),
  'sparkleformation/consumer.ts': templateFile(`
    t.parameters.queueUrl = {};
    t.dynamic('sqs_queue', 'mine');
    t.outputs.got.value = t.ref('queueUrl');`),
};

async function begin(options = {}) {
  const aws = await startAws(options);
  aws.cloud.stepsPerPoll = 1000;
  const folder = project(files);
  const env = { AWS_ENDPOINT_URL: aws.endpoint, AWS_REGION: 'us-east-1' };
  return { aws, run: (line: string) => sfn(folder, line.split(' '), env) };
}

const CREATE = 'create app --file main --defaults --yes -m Token:tulip-7741';

it('creates nested stacks, finds no changes, and fails an update that a policy denies', async () => {
  const { aws, run } = await begin();
  const created = await run(CREATE);
  expect(created).toMatchObject({ status: 0, stderr: expect.stringContaining('CAPABILITY_IAM') });
  expect(created.stdout + created.stderr).not.toMatch(/tulip|NodeVersionSupport/);

  const again = await run('update app --file main --defaults --yes');
  expect(again).toMatchObject({ status: 0, stderr: expect.stringMatching(/no changes/i) });
  expect(aws.cloud.changeSets.filter((set) => !set.started)).toEqual([]);
  expect(await run('diff app --file main')).toMatchObject({ status: 0, stdout: expect.not.stringContaining('Caf') });

  const denied = await run('update app --file main --defaults --yes -m Stage:prod');
  expect(denied.status).toBe(1);
  expect(denied.stderr).toMatch(/denied by stack policy.*store\.ts:5/s);
  expect(aws.cloud.find('app').values).toEqual({ Stage: 'dev', Token: 'tulip-7741' });
});

it("applies one stack to another and destroys it, with moto's manners", async () => {
  const { aws, run } = await begin({ moto: true });
  expect((await run(CREATE)).status).toBe(0);
  expect((await run('create web --file consumer --defaults --yes -A app')).status).toBe(0);
  expect(aws.cloud.find('web').outputs.Got).toContain('JobsSqsQueue');
  expect((await run('destroy web --yes')).status).toBe(0);
  expect(aws.cloud.lookUp('web')).toBeUndefined();
});
