// The command, from templates to the wire.
import { expect, it } from 'vitest';
import { project, sfn, spawnSfn, templateFile } from '../../../helpers/project.js';
import { Refusal, startAws } from './server/index.js';
import { shortenPauses } from './support.js';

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
  'sparkleformation/data.ts': templateFile(`
    t.parameters.name = { default: 'orders' };
    t.resource('table', 'AWS::DynamoDB::Table', { tableName: t.ref('name') });`),
  'sparkleformation/shop.ts': templateFile("t.nest('data');"),
  'sparkleformation/stuck.yaml':
    'Resources:\n  Old: { Type: Custom::Stuck, Properties: { Reason: It is not empty } }\n',
  'sparkleformation/consumer.ts': templateFile(`
    t.parameters.queueUrl = {};
    t.dynamic('sqs_queue', 'mine');
    t.outputs.got.value = t.ref('queueUrl');`),
};

async function begin(options = {}) {
  const aws = await startAws(options);
  aws.cloud.stepsPerPoll = 1000;
  shortenPauses();
  const folder = project(files);
  const env = { AWS_ENDPOINT_URL: aws.endpoint, AWS_REGION: 'us-east-1' };
  return { aws, run: (line: string, command = sfn) => command(folder, line.split(' '), env) };
}

const CREATE = 'create app --file main --defaults --yes -m Token:tulip-7741';

it('creates nested stacks, finds no changes, and fails an update that a policy denies', async () => {
  const { aws, run } = await begin();
  // The SDK warns of Node's version only once in a process.
  const created = await run(CREATE, spawnSfn);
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

it('applies one stack to another and destroys it, on a server that behaves like moto', async () => {
  const { aws, run } = await begin({ moto: true });
  expect(await run(CREATE)).toMatchObject({ status: 0, stderr: expect.stringMatching(/moto.*method: direct/) });
  expect((await run('create web --file consumer --defaults --yes -A app')).status).toBe(0);
  expect(aws.cloud.find('web').outputs.Got).toContain('JobsSqsQueue');
  expect((await run('destroy web --yes')).status).toBe(0);
  expect(aws.cloud.lookUp('web')).toBeUndefined();
});

it('lists and destroys a stack that only a saved plan has made, with a change set for the root alone', async () => {
  const { aws, run } = await begin();
  const planned = await run(
    'plan app --file main --defaults -m Token:tulip-7741 --plan-name a --no-nested-change-sets',
  );
  expect(planned).toMatchObject({ status: 0, stdout: expect.stringContaining('Store/JobsSqsQueue') });
  expect(aws.inputs('CreateChangeSet')).toMatchObject([{ IncludeNestedStacks: 'false' }]);
  expect((await run('list')).stdout).toMatch(/app +REVIEW_IN_PROGRESS/);
  expect((await run('destroy app --yes')).status).toBe(0);
  expect(aws.cloud.lookUp('app')).toBeUndefined();
});

it('says how to go on when credentials expire, and warns of a resource that an update leaves behind', async () => {
  const { aws, run } = await begin();
  const expired = new Refusal('ExpiredToken', 'The security token included in the request is expired', 403);
  aws.fault = () => (aws.cloud.changeSets[0]?.started ? expired : undefined);
  const created = await run('create app --file stuck --yes');
  expect(created.status).toBe(1);
  expect(created.stderr).toMatch(/expired.*operation goes on.*sfn events app --location aws --poll/s);

  aws.fault = () => undefined;
  aws.cloud.tick();
  const { physicalId } = aws.cloud.find('app').resources.get('Old');
  const updated = await run('update app --file consumer --yes --json -m QueueUrl:x');
  expect(updated).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning.*app\/Old.*It is not empty/) });
  expect(JSON.parse(updated.stdout).orphans).toEqual([
    { stack: '', id: 'Old', type: 'Custom::Stuck', physicalId, reason: 'It is not empty' },
  ]);
});

it('puts the data at risk in a child that was updated directly, and does not replace it without rollback', async () => {
  const { aws, run } = await begin();
  await run('create app --file shop --defaults --yes');
  aws.cloud.updateDirectly(aws.cloud.at('app/Data'), { Name: 'other' });
  expect(JSON.parse((await run('plan app --file shop --defaults --json')).stdout)).toMatchObject({
    account: '123456789012',
    region: 'us-east-1',
    dataAtRisk: ['Data/Table'],
    changes: [
      { id: 'Data', action: 'modify' },
      { id: 'Table', action: 'replace', values: [{ path: 'Properties.TableName', before: 'other', after: 'orders' }] },
    ],
  });
  const refused = await run('update app --file shop --defaults --yes --no-rollback');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/replaces Data\/Table.*--no-rollback/s) });
  expect(aws.inputs('ExecuteChangeSet')).toHaveLength(1);
});
