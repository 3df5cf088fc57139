// Sets what t.grant and t.trigger allow beside what the CDK's own grants and event sources do. Both connect the same
// constructs, so the resources that they name can be compared as written.

import { AttributeType, StreamViewType, Table } from 'aws-cdk-lib/aws-dynamodb';
import { EventBus, Rule, Schedule } from 'aws-cdk-lib/aws-events';
import * as targets from 'aws-cdk-lib/aws-events-targets';
import { Stream } from 'aws-cdk-lib/aws-kinesis';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Code, Function as Lambda, Runtime, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, KinesisEventSource, SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { LambdaDestination, SqsDestination } from 'aws-cdk-lib/aws-s3-notifications';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { LambdaSubscription, SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { StringParameter } from 'aws-cdk-lib/aws-ssm';
import { DefinitionBody, StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { expect, it } from 'vitest';
import { KINDS, POLLED, PUSHED } from '../../../src/providers/aws/model/connections/needs.js';
import { permissionsIn } from './permissions.js';
import { printed } from './support.js';

const id = { name: 'id', type: AttributeType.STRING };
const code = { runtime: Runtime.NODEJS_22_X, handler: 'index.handler', code: Code.fromInline('//') };

/** Each has a key where its type can. */
const MAKE = {
  bucket: (scope, name, encryptionKey) => new Bucket(scope, name, { encryptionKey }),
  table(scope, name, encryptionKey) {
    const table = new Table(scope, name, { partitionKey: id, encryptionKey, stream: StreamViewType.NEW_IMAGE });
    table.addGlobalSecondaryIndex({ indexName: 'byId', partitionKey: id });
    return table;
  },
  queue: (scope, name, encryptionMasterKey) => new Queue(scope, name, { encryptionMasterKey }),
  topic: (scope, name, masterKey) => new Topic(scope, name, { masterKey }),
  bus: (scope, name, kmsKey) => new EventBus(scope, name, { kmsKey }),
  stream: (scope, name, encryptionKey) => new Stream(scope, name, { encryptionKey }),
  secret: (scope, name, encryptionKey) => new Secret(scope, name, { encryptionKey }),
  parameter: (scope, name) => new StringParameter(scope, name, { stringValue: 'a' }),
  key: (scope, name) => new Key(scope, name),
  function: (scope, name) => new Lambda(scope, name, code),
  machine: (scope, name) => new StateMachine(scope, name, { definitionBody: DefinitionBody.fromString('{}') }),
  rule: () => undefined,
};

const GRANTS = {
  'bucket read': ['grantRead'],
  'bucket write': ['grantPut'],
  'bucket delete': ['grantDelete'],
  'table read': ['grantReadData'],
  'table write': ['grantWriteData'],
  'table delete': ['grantWriteData'],
  'queue send': ['grantSendMessages'],
  'queue receive': ['grantConsumeMessages'],
  'topic send': ['grantPublish'],
  'bus send': ['grantPutEventsTo'],
  'stream read': ['grantRead'],
  'stream write': ['grantWrite'],
  'secret read': ['grantRead'],
  'parameter read': ['grantRead'],
  'key encrypt': ['grantEncrypt'],
  'key decrypt': ['grantDecrypt'],
  'function invoke': ['grantInvoke'],
  'machine invoke': ['grantStartExecution', 'grantStartSyncExecution'],
};

const start = { startingPosition: StartingPosition.TRIM_HORIZON };
const rule = (scope, target) =>
  new Rule(scope, 'Rule', { schedule: Schedule.expression('rate(1 hour)'), targets: [target] });

const TRIGGERS = {
  'queue function': (from, to) => to.addEventSource(new SqsEventSource(from)),
  'stream function': (from, to) => to.addEventSource(new KinesisEventSource(from, start)),
  'table function': (from, to) => to.addEventSource(new DynamoEventSource(from, start)),
  'topic function': (from, to) => from.addSubscription(new LambdaSubscription(to)),
  'topic queue': (from, to) => from.addSubscription(new SqsSubscription(to)),
  'bucket function': (from, to) => from.addObjectCreatedNotification(new LambdaDestination(to)),
  'bucket queue': (from, to) => from.addObjectCreatedNotification(new SqsDestination(to)),
  'rule function': (_, to) => rule(to.stack, new targets.LambdaFunction(to)),
  'rule queue': (_, to) => rule(to.stack, new targets.SqsQueue(to)),
  'rule machine': (_, to) => rule(to.stack, new targets.SfnStateMachine(to)),
};

const UNUSED_BY_SERVICE = 'the service only makes and decrypts data keys';
const ENVELOPE = {
  'kms:Encrypt': UNUSED_BY_SERVICE,
  'kms:ReEncrypt*': UNUSED_BY_SERVICE,
  'kms:GenerateDataKey*': UNUSED_BY_SERVICE,
};
const DESCRIBE_KEY = { 'kms:DescribeKey': 'it is needed to choose a key for a resource, and not to use the resource' };
const TABLE_KEY = {
  ...DESCRIBE_KEY,
  'kms:ReEncrypt*': 'only a change of the key needs it',
  'kms:GenerateDataKey*': 'DynamoDB uses no key pairs',
};
const ON_CONSUMERS = 'it applies to the ARN of a consumer, so on a stream it allows nothing';
const FAN_OUT = { 'kinesis:SubscribeToShard': ON_CONSUMERS, 'kinesis:DescribeStreamConsumer': ON_CONSUMERS };
const NO_RESOURCE = 'it takes no resource, so it would need *';
const ONLY_SENDS = 'the service has the ARN, and only sends';
const SERVICE_TO_QUEUE = { ...ENVELOPE, 'sqs:GetQueueAttributes': ONLY_SENDS, 'sqs:GetQueueUrl': ONLY_SENDS };
const NO_HELPER = { 's3:PutBucketNotification': "it is for the CDK's custom resource; we set the bucket's property" };
const WRITES = "it is a part of 'write'";

/** What the CDK allows and we do not, or only in part, with the reason. */
const LEFT_OUT = {
  'bucket read': {
    ...DESCRIBE_KEY,
    's3:GetObject*': 'it also reads ACLs, legal holds and torrents',
    's3:GetBucket*': "it also reads the bucket's policy and all its settings",
    's3:List*': 'it also lists old versions and unfinished uploads',
  },
  'bucket write': {
    ...ENVELOPE,
    's3:Abort*': 'we name its one action, AbortMultipartUpload',
    's3:PutObjectLegalHold': 'it can lift a hold',
    's3:PutObjectRetention': 'it can make an object impossible to delete',
    's3:PutObjectVersionTagging': 'it edits old versions',
  },
  'bucket delete': { 's3:DeleteObject*': 'it also deletes old versions, which is what versioning guards against' },
  'table read': {
    ...DESCRIBE_KEY,
    'dynamodb:GetRecords': "it applies to a stream's ARN",
    'dynamodb:GetShardIterator': "it applies to a stream's ARN",
  },
  'table write': { ...TABLE_KEY, 'dynamodb:DeleteItem': "it is the access 'delete'" },
  'table delete': {
    ...TABLE_KEY,
    'kms:Encrypt': WRITES,
    'dynamodb:BatchWriteItem': WRITES,
    'dynamodb:PutItem': WRITES,
    'dynamodb:UpdateItem': WRITES,
  },
  'queue send': ENVELOPE,
  'topic send': { 'kms:GenerateDataKey*': UNUSED_BY_SERVICE },
  'stream read': { ...FAN_OUT, 'kinesis:ListStreams': NO_RESOURCE },
  'stream write': ENVELOPE,
  'parameter read': { 'ssm:DescribeParameters': NO_RESOURCE, 'ssm:GetParameterHistory': 'it reads old values' },
  'key encrypt': {
    'kms:ReEncrypt*': 'ReEncryptFrom lets its holder decrypt, by way of another key',
    'kms:GenerateDataKey*': 'it also makes key pairs',
  },
  'stream function': FAN_OUT,
  'table function': DESCRIBE_KEY,
  'bucket function': NO_HELPER,
  'bucket queue': { ...SERVICE_TO_QUEUE, ...NO_HELPER },
  'rule queue': SERVICE_TO_QUEUE,
};

/** The permissions that connecting two constructs adds, when the CDK does it and when we do. */
async function bothWays([fromKind, toKind], theirs, ours, properties = {}) {
  const permissions = async (inCdk, inTemplate) => {
    const document = await printed((t) => {
      const { values } = t.dynamic('cdk', 'app', {
        build(scope) {
          const key = new Key(scope, 'Key');
          const ends = [MAKE[fromKind](scope, 'From', key), MAKE[toKind](scope, 'To', key)];
          inCdk?.(...ends);
          return ends;
        },
      });
      if (inTemplate) values[0]?.properties(properties);
      inTemplate?.(t, ...values);
    });
    return permissionsIn(document);
  };
  const before = new Set((await permissions()).map((each) => JSON.stringify(each)));
  const added = (all) => all.filter((each) => !before.has(JSON.stringify(each)));
  return { theirs: added(await permissions(theirs)), ours: added(await permissions(undefined, ours)) };
}

const covers = (wide, narrow) =>
  wide.who === narrow.who &&
  [narrow.resource, '*'].includes(wide.resource) &&
  (wide.action.endsWith('*') ? narrow.action.startsWith(wide.action.slice(0, -1)) : wide.action === narrow.action) &&
  wide.limits.every((limit) => narrow.limits.includes(limit));

const beyond = ({ theirs, ours }) => ours.filter((each) => !theirs.some((other) => covers(other, each)));

function expectWithin(row, sides) {
  expect(sides.ours).not.toEqual([]);
  expect(beyond(sides)).toEqual([]);
  const leftOut = sides.theirs
    .map(({ action }) => action)
    .filter((action) => !sides.ours.some((each) => each.action === action));
  expect([...new Set(leftOut)].sort()).toEqual(Object.keys(LEFT_OUT[row] ?? {}).sort());
}

it('has a row for each access and each pair', () => {
  const accesses = Object.entries(KINDS).flatMap(([kind, { access }]) =>
    Object.keys(access).map((each) => `${kind} ${each}`),
  );
  expect(Object.keys(GRANTS)).toEqual(accesses);
  const pushed = Object.entries(PUSHED).flatMap(([kind, { to }]) => to.map((each) => `${kind} ${each}`));
  expect(Object.keys(TRIGGERS)).toEqual([...Object.keys(POLLED).map((kind) => `${kind} function`), ...pushed]);
});

it.for(Object.entries(GRANTS))('t.grant stays within the CDK: %s', async ([row, methods]) => {
  const [kind, access] = row.split(' ');
  const theirs = (grantee, target) => methods.map((method) => target[method](grantee));
  expectWithin(
    row,
    await bothWays(['function', kind], theirs, (t, grantee, target) => t.grant(grantee, access, target)),
  );
});

const trigger = (t, from, to) => t.trigger(from ?? 'rate(1 hour)', to);

it.for(Object.entries(TRIGGERS))('t.trigger stays within the CDK: %s', async ([row, theirs]) => {
  const name = row.startsWith('bucket') ? { bucketName: 'named' } : {};
  expectWithin(row, await bothWays(row.split(' '), theirs, trigger, name));
});

// The CDK avoids the cycle with a custom resource, which may rewrite the bucket's notifications.
it('limits the permission of a bucket with no name to its account, where the CDK names the bucket', async () => {
  const sides = await bothWays(['bucket', 'function'], TRIGGERS['bucket function'], trigger);
  expect(beyond(sides)).toMatchObject([{ who: 's3.amazonaws.com', limits: ['aws:SourceAccount=${AWS::AccountId}'] }]);
});
