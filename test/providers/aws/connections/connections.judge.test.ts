import { spawnSync } from 'node:child_process';
import { CloudFormation } from '@aws-sdk/client-cloudformation';
import { expect, it } from 'vitest';
import { documentOf } from '../../../helpers/compile.js';
import { hasJudge } from '../../../helpers/has-judge.js';
import { cfnLint, startMoto } from '../../../helpers/judges.js';
import { bucket, flag, INDEX, key, lambda, machine, queue, role, table, topic } from './support.js';

/** Every row of both tables, for one function. */
function connectAll(t, worker, keyId) {
  const encryption = { serverSideEncryptionByDefault: { sseAlgorithm: 'aws:kms', kmsMasterKeyId: keyId } };
  const files = bucket(t, 'files', { bucketEncryption: { serverSideEncryptionConfiguration: [encryption] } });
  const orders = table(t, 'orders', { globalSecondaryIndexes: [INDEX] });
  const jobs = queue(t, 'jobs', { kmsMasterKeyId: keyId });
  const [news, flow] = [topic(t), machine(t)];
  const bus = t.resource('bus', 'AWS::Events::EventBus', { name: 'shop' });
  const clicks = t.resource('clicks', 'AWS::Kinesis::Stream', { shardCount: 1 });
  const secret = t.resource('secret', 'AWS::SecretsManager::Secret', { kmsKeyId: keyId, generateSecretString: {} });
  const setting = t.resource('setting', 'AWS::SSM::Parameter', { type: 'String', value: 'a', name: t.fn.stackName });
  t.grant(worker, ['read', 'write', 'delete'], files);
  t.grant(worker, ['read', 'write', 'delete'], orders, { env: 'TABLE' });
  t.grant(worker, ['send', 'receive'], jobs, { env: 'QUEUE' });
  for (const each of [news, bus]) t.grant(worker, 'send', each);
  for (const each of [clicks, secret, setting]) t.grant(worker, 'read', each);
  t.grant(worker, ['encrypt', 'decrypt'], key(t, 'own'), { env: 'KEY' });
  t.grant(worker, 'invoke', flow, { env: 'FLOW' });
  t.grant(flow, 'invoke', worker);
  for (const source of [jobs, clicks, orders]) t.trigger(source, worker);
  for (const [prefix, target] of Object.entries({ a: worker, b: jobs })) {
    t.trigger(files, target, { prefix });
    t.trigger(news, target);
  }
  for (const target of [worker, jobs, flow]) {
    t.trigger('rate(1 hour)', target);
    t.trigger({ pattern: { source: ['shop'] }, bus }, target);
  }
}

const TEMPLATES = {
  plain: (t) => connectAll(t, lambda(t), t.ref(key(t))),
  sam: (t) => {
    t.transform = 'AWS::Serverless-2016-10-31';
    const code = { runtime: 'nodejs24.x', handler: 'index.handler', inlineCode: '//', autoPublishAlias: 'live' };
    connectAll(t, t.resource('worker', 'AWS::Serverless::Function', code), t.attr(key(t), 'arn'));
  },
  conditional: (t) => {
    const keyId = t.fn.if(flag(t, 'has_key'), t.ref(key(t)({ condition: 'has_key' })), t.fn.noValue);
    connectAll(t, lambda(t), keyId);
    for (const name of ['worker', 'jobs', 'news', 'orders', 'bus', 'flow'])
      t.resources[name].condition = flag(t, `has_${name}`);
  },
  outside: (t) => {
    t.parameters({ roleArn: { type: 'String' }, queueArn: { type: 'String' }, keyId: { type: 'String' } });
    const worker = lambda(t, 'worker', { role: t.ref('roleArn') });
    const jobs = { type: 'sqs_queue', arn: t.ref('queueArn'), key: t.ref('keyId') };
    t.grant(worker, 'send', jobs, { env: 'QUEUE' });
    t.grant(worker, 'read', { type: 'dynamodb_table', arn: t.fn.importValue('orders') }, { env: 'TABLE' });
    t.trigger(jobs, worker);
    t.trigger(bucket(t, 'files', { bucketName: t.str`${t.fn.stackName}-files` }), worker);
    t.grant(worker, 'read', 'files', { env: 'FILES' });
  },
  large: (t) => {
    role(t, 'reader');
    for (let i = 0; i < 60; i++) t.grant('reader', 'read', bucket(t, `b${i}`));
  },
};

it.skipIf(!hasJudge('cfn-lint'))("cfn-lint, which runs SAM's translator too, finds nothing", async () => {
  const documents = {};
  for (const [name, body] of Object.entries(TEMPLATES)) documents[name] = await documentOf(body);
  expect(cfnLint(documents)).toEqual([]);
});

/** Sends a message through what the stack made, and prints what the queue got and what the role may do. */
const EXERCISE = `
import boto3, json
sqs, iam = boto3.client('sqs'), boto3.client('iam')
boto3.client('events').put_events(Entries=[{'Source': 'shop', 'DetailType': 'Paid', 'Detail': '{}'}])
print(json.dumps({
  'messages': [json.loads(each['Body'])['detail-type'] for each in sqs.receive_message(QueueUrl=sqs.get_queue_url(QueueName='jobs')['QueueUrl'])['Messages']],
  'mappings': [each['EventSourceArn'] for each in boto3.client('lambda').list_event_source_mappings()['EventSourceMappings']],
  'resources': [resource for name in iam.list_role_policies(RoleName='worker')['PolicyNames']
    for statement in iam.get_role_policy(RoleName='worker', PolicyName=name)['PolicyDocument']['Statement'] for resource in statement['Resource']],
}))`;

it.skipIf(!hasJudge('moto'))('moto deploys it, and an event reaches its queue', async () => {
  const endpoint = await startMoto();
  const document = await documentOf((t) => {
    const worker = lambda(t, 'worker', { functionName: 'worker' });
    t.resources.workerRole.properties.roleName = 'worker';
    t.grant(worker, 'read', table(t, 'orders', { tableName: 'orders', globalSecondaryIndexes: [INDEX] }), {
      env: 'TABLE',
    });
    t.trigger(queue(t, 'work', { queueName: 'work' }), worker);
    t.trigger({ pattern: { source: ['shop'] } }, queue(t, 'jobs', { queueName: 'jobs' }));
  });
  const cloud = new CloudFormation({ endpoint, region: 'us-east-1' });
  await cloud.createStack({
    StackName: 'shop',
    TemplateBody: JSON.stringify(document),
    Capabilities: ['CAPABILITY_IAM'],
  });
  const env = { ...process.env, AWS_ENDPOINT_URL: endpoint, AWS_DEFAULT_REGION: 'us-east-1' };
  const { stdout, stderr } = spawnSync('python3', ['-c', EXERCISE], { env, encoding: 'utf8' });
  expect(stderr).toBe('');
  const [orders, work] = ['dynamodb:us-east-1:123456789012:table/orders', 'sqs:us-east-1:123456789012:work'].map(
    (rest) => `arn:aws:${rest}`,
  );
  const { resources, ...rest } = JSON.parse(stdout);
  expect(resources.sort()).toEqual([orders, `${orders}/index/*`, work]);
  expect(rest).toEqual({ messages: ['Paid'], mappings: [work] });
});
