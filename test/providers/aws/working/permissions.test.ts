import { template } from 'sparkleformation';
import { beforeAll, describe, expect, it } from 'vitest';
import { actionsForOperation, actionsOf } from '../../../../src/providers/aws/model/catalog/iam.js';
import { readKeys } from '../../../../src/providers/aws/model/catalog/shards.js';
import { KINDS, POLLED } from '../../../../src/providers/aws/model/connections/needs.js';
import { withoutValidator } from '../../../helpers/without-validator.js';
import { bucket, flag, key, lambda, machine, queue, table, topic } from '../connections/support.js';
import { findingsIn, findingsOf, messagesOf } from './support.js';

// These rules do not need AWS's validator, which would take most of the time.
beforeAll(withoutValidator);

const arn = (name, attribute = 'Arn') => ({ 'Fn::GetAtt': [name, attribute] });
const sub = (text) => ({ 'Fn::Sub': text });
const allow = (Action, Resource: unknown = '*', rest = {}) => ({ Effect: 'Allow', Action, Resource, ...rest });
const document = (...Statement) => ({ Statement });
const inline = (...statements) => ({ Policies: [{ PolicyName: 'p', PolicyDocument: document(...statements) }] });
const trusting = (Service) => document({ Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service } });
const role = (properties = {}) => ({
  Type: 'AWS::IAM::Role',
  Properties: { AssumeRolePolicyDocument: trusting('lambda.amazonaws.com'), ...properties },
});
const of = (Type, Properties = {}) => ({ Type: `AWS::${Type}`, Properties });
const BASE = {
  Role: role(),
  Fn: of('Lambda::Function', { Role: arn('Role'), Code: { S3Bucket: 'code', S3Key: 'a.zip' } }),
  Jobs: of('SQS::Queue'),
  Other: of('SQS::Queue'),
  News: of('SNS::Topic'),
};
const check = (Resources, rest = {}) =>
  findingsIn({ 'main.json': JSON.stringify({ Resources: { ...BASE, ...Resources }, ...rest }, null, 1) }, 'main.json');
const messages = async (Resources, rest = {}) => (await check(Resources, rest)).map(({ message }) => message);

describe('unknown-action', () => {
  it.each([
    ['sqs:SendMesage', 'sqs:SendMessage'],
    ['s3:HeadObject', 's3:GetObject'],
    ['s3:GetObjcet*', 's3:GetObject*'],
    ['logs: CreateLogGroup', 'logs:CreateLogGroup'],
    ['dynamdb:GetItem', 'dynamodb:GetItem'],
    ['stepfunctions:*', 'states:*'],
    ['secrets-manager:GetSecretValue', 'secretsmanager:GetSecretValue'],
  ])('answers %s with %s', async (action, meant) => {
    const path = 'Resources.Role.Properties.Policies[0].PolicyDocument.Statement[0].Action[1]';
    const found = await check({ Role: role(inline(allow(['s3:GetObject', action]))) });
    expect(found).toMatchObject([{ rule: 'unknown-action', severity: 'warning', hint: `did you mean '${meant}'?` }]);
    expect(found[0].path.replace(/\.(\d)/g, '[$1]')).toBe(path);
  });

  it('accepts wildcards, any letter case, unknown values, and a service that may be new', async () => {
    const actions = ['*', 's3:*', 'S3:getobject', 'kms:ReEncrypt*', 'ec2:*Volume?', 'brand-new:Go', sub('s3:${Verb}')];
    expect(await check({ Role: role(inline(allow(actions))) }, { Parameters: { Verb: { Type: 'String' } } })).toEqual(
      [],
    );
  });

  it('reads NotAction, both branches of a choice, computed actions and policies that are text', async () => {
    const choice = { 'Fn::If': ['On', ['s3:One'], { 'Fn::Join': [':', ['s3', 'Two']] }] };
    const found = await messages(
      {
        Role: role(inline(allow(choice), { Effect: 'Deny', NotAction: ['s3:Three', 'iam:*'], Resource: '*' })),
        Logs: of('Logs::ResourcePolicy', {
          PolicyName: 'p',
          PolicyDocument: JSON.stringify(document(allow('s3:Four'))),
        }),
      },
      { Parameters: { P: { Type: 'String' } }, Conditions: { On: { 'Fn::Equals': [{ Ref: 'P' }, 'y'] } } },
    );
    expect(found.map((message) => /s3:(\w+)/.exec(message)?.[1]).sort()).toEqual(['Four', 'One', 'Three', 'Two']);
  });

  it("names the line in a SAM function, and leaves SAM's own templates alone", async () => {
    const yaml = `Transform: AWS::Serverless-2016-10-31
Resources:
  Api:
    Type: AWS::Serverless::Function
    Properties:
      Policies:
        - AthenaQueryPolicy: { WorkGroupName: main }
        - Statement:
            - { Effect: Allow, Resource: '*', Action: sns:Publsh }`;
    expect(await findingsIn({ 'main.yaml': yaml }, 'main.yaml')).toMatchObject([{ line: 9 }]);
  });

  it('finds every action of our own tables in the catalog', () => {
    const accesses = [...Object.values(KINDS).flatMap(({ access }) => Object.values(access)), ...Object.values(POLLED)];
    const operations = readKeys('iam-operations').flatMap((each) => actionsForOperation(...each.split(':')));
    const all = [...accesses.flatMap(({ actions, onKey = [] }) => [...actions, ...onKey]), ...operations];
    expect(all.filter((action) => !actionsOf(action.split(':')[0])?.includes(action.split(':')[1]))).toEqual([]);
  });
});

describe('missing-permission, for a role', () => {
  const Mapping = of('Lambda::EventSourceMapping', { EventSourceArn: arn('Jobs'), FunctionName: { Ref: 'Fn' } });
  const managed = (...ManagedPolicyArns) => role({ ManagedPolicyArns });
  const aws = (name) => sub(`arn:\${AWS::Partition}:iam::aws:policy/${name}`);
  const PolicyDocument = document(allow('sqs:*'));
  const Parameters = { P: { Type: 'String' } };

  it.each([
    ['a wildcard', { Role: role(inline(allow('sqs:*', arn('Jobs')))) }],
    ['NotAction', { Role: role(inline({ Effect: 'Allow', NotAction: 'iam:*', Resource: '*' })) }],
    ['an ARN with a wildcard', { Role: role(inline(allow('sqs:*', 'arn:aws:sqs:*:*:app-*'))) }],
    [
      'an ARN that is put together',
      { Role: role(inline(allow('sqs:*', sub('arn:aws:sqs:${AWS::Region}:1:${Jobs.QueueName}')))) },
    ],
    [
      'its given name',
      { Jobs: of('SQS::Queue', { QueueName: 'j' }), Role: role(inline(allow('sqs:*', 'arn:aws:sqs:r:1:j'))) },
    ],
    ["AWS's policy", { Role: managed(aws('service-role/AWSLambdaSQSQueueExecutionRole')) }],
    ['PowerUserAccess', { Role: managed(aws('PowerUserAccess')) }],
    [
      'a managed policy of the stack',
      { Role: managed({ Ref: 'Own' }), Own: of('IAM::ManagedPolicy', { PolicyDocument }) },
    ],
    ['a separate policy', { Own: of('IAM::Policy', { PolicyName: 'p', PolicyDocument, Roles: [{ Ref: 'Role' }] }) }],
    [
      "the queue's policy",
      {
        Own: of('SQS::QueuePolicy', {
          Queues: [{ Ref: 'Jobs' }],
          PolicyDocument: document(allow('sqs:*', '*', { Principal: { AWS: arn('Role') } })),
        }),
      },
    ],
    ['a policy that is a parameter', { Role: managed({ Ref: 'P' }) }],
    ["a policy of the account's", { Role: managed('arn:aws:iam::123456789012:policy/ReadOnlyAccess') }],
    ['a policy that is newer than the catalog', { Role: managed(aws('BrandNew')) }],
    [
      'an include',
      { Role: role(inline({ 'Fn::Transform': { Name: 'AWS::Include', Parameters: { Location: 's3://a/b' } } })) },
    ],
    ['a role from elsewhere', { Fn: of('Lambda::Function', { ...BASE.Fn.Properties, Role: { Ref: 'P' } }) }],
    [
      'a child that is given the role',
      { Child: of('CloudFormation::Stack', { TemplateURL: 'https://a/b', Parameters: { R: { Ref: 'Role' } } }) },
    ],
  ])('is content with %s', async (_, resources) => {
    expect(await check({ Mapping, ...resources }, { Parameters })).toEqual([]);
  });

  it.each([
    ['nothing', {}],
    ['another queue', { Role: role(inline(allow('sqs:*', arn('Other')))) }],
    ['a denial', { Role: role(inline({ ...allow('sqs:*'), Effect: 'Deny' })) }],
    ['all but these', { Role: role(inline({ Effect: 'Allow', NotAction: 'sqs:*', Resource: '*' })) }],
    ["another of AWS's policies", { Role: managed(aws('AmazonS3FullAccess')) }],
    ["another role's policy", { Second: role(inline(allow('sqs:*'))) }],
  ])('reports a mapping whose role has %s', async (_, resources) => {
    const actions = 'sqs:ReceiveMessage, sqs:DeleteMessage, sqs:GetQueueAttributes';
    expect(await check({ Mapping, ...resources })).toMatchObject([
      {
        message: `the role Role does not allow ${actions} on Jobs, which Mapping needs`,
        path: expect.stringContaining('Mapping.Properties.EventSourceArn'),
      },
    ]);
  });

  it('tells a table from its stream', async () => {
    const Orders = of('DynamoDB::Table');
    const Stream = of('Lambda::EventSourceMapping', {
      EventSourceArn: arn('Orders', 'StreamArn'),
      FunctionName: arn('Fn'),
    });
    const on = (resource) => messages({ Orders, Stream, Role: role(inline(allow('dynamodb:*', resource))) });
    expect(await on(arn('Orders'))).toEqual([expect.stringContaining('dynamodb:GetRecords')]);
    expect(await on(sub('${Orders.Arn}/stream/*'))).toEqual([]);
  });

  it('asks for the key, and for a dead-letter queue', async () => {
    const Jobs = of('SQS::Queue', { KmsMasterKeyId: { Ref: 'Key' } });
    const Fn = of('Lambda::Function', { ...BASE.Fn.Properties, DeadLetterConfig: { TargetArn: { Ref: 'News' } } });
    const Key = of('KMS::Key', {
      KeyPolicy: document(allow('kms:*', '*', { Principal: { AWS: sub('arn:aws:iam::${AWS::AccountId}:root') } })),
    });
    expect(await messages({ Mapping, Jobs, Fn, Key, Role: role(inline(allow('sqs:*'))) })).toEqual([
      'the role Role does not allow sns:Publish on News, which Fn needs',
      'the role Role does not allow kms:Decrypt on Key, which Mapping needs',
    ]);
  });

  it("checks a SAM event against the function's own role, at the event", async () => {
    const Events = { Work: { Type: 'SQS', Properties: { Queue: arn('Jobs') } } };
    const sam = (rest) =>
      check(
        { Fn: of('Serverless::Function', { Events, AutoPublishAlias: 'live', ...rest }) },
        { Transform: 'AWS::Serverless-2016-10-31' },
      );
    expect(await sam({})).toEqual([]);
    expect(await sam({ Role: arn('Role') })).toMatchObject([
      { path: expect.stringContaining('Events.Work.Properties.Queue') },
    ]);
  });

  it('follows the values that are given', async () => {
    const body = (t) => {
      const worker = lambda(t);
      const on = flag(t, 'on');
      t.resource('mapping', 'AWS::Lambda::EventSourceMapping', {
        eventSourceArn: t.attr(queue(t), 'arn'),
        functionName: t.ref(worker),
      }).condition = on;
    };
    expect(await messagesOf(body)).toHaveLength(1);
    expect(await messagesOf(body, { parameters: { OnFlag: 'no' } })).toEqual([]);
  });
});

describe('missing-permission, for a service', () => {
  const permit = (Principal, rest = {}) =>
    of('Lambda::Permission', { Action: 'lambda:InvokeFunction', FunctionName: { Ref: 'Fn' }, Principal, ...rest });
  const Uri = sub('arn:aws:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${Fn.Arn}/invocations');

  it.each([
    ['sns', of('SNS::Subscription', { TopicArn: { Ref: 'News' }, Protocol: 'lambda', Endpoint: arn('Fn') })],
    ['s3', of('S3::Bucket', { NotificationConfiguration: { LambdaConfigurations: [{ Function: arn('Fn') }] } })],
    ['events', of('Events::Rule', { Targets: [{ Id: 'a', Arn: arn('Fn') }] })],
    ['apigateway', of('ApiGateway::Method', { Integration: { Uri } })],
    ['apigateway', of('ApiGatewayV2::Integration', { IntegrationUri: arn('Fn') })],
    ['cognito-idp', of('Cognito::UserPool', { LambdaConfig: { PreSignUp: arn('Fn') } })],
  ])('wants a function to admit %s', async (service, Source) => {
    const principal = `${service}.amazonaws.com`;
    expect(await messages({ Source, Permit: permit('iot.amazonaws.com') })).toEqual([
      `no policy allows ${principal} lambda:InvokeFunction on Fn, which Source needs`,
    ]);
    expect(await messages({ Source, Permit: permit(principal) })).toEqual([]);
  });

  it('does not count a permission for another sender', async () => {
    const rule = of('Events::Rule', { Targets: [{ Id: 'a', Arn: arn('Fn') }] });
    const Permit = permit('events.amazonaws.com', { SourceArn: arn('First') });
    expect(await messages({ First: rule, Second: rule, Permit })).toEqual([
      expect.stringContaining('which Second needs'),
    ]);
  });

  it("wants a queue's own policy, and a key that the service can use", async () => {
    const Source = of('SNS::Subscription', { TopicArn: { Ref: 'News' }, Protocol: 'sqs', Endpoint: arn('Jobs') });
    const PolicyDocument = document(allow('sqs:SendMessage', '*', { Principal: '*' }));
    const policy = (name) => of('SQS::QueuePolicy', { Queues: [{ Ref: name }], PolicyDocument });
    expect(await messages({ Source, Policy: policy('Jobs') })).toEqual([]);
    expect(await messages({ Source, Policy: policy('Other') })).toEqual([
      expect.stringContaining('sqs:SendMessage on Jobs'),
    ]);
    const Jobs = of('SQS::Queue', { KmsMasterKeyId: 'alias/aws/sqs' });
    expect(await messages({ Source, Jobs, Policy: policy('Jobs') })).toEqual([
      expect.stringContaining('alias/aws/sqs'),
    ]);
  });
});

it.each([false, true])('finds nothing in what t.trigger writes (with keys and conditions: %s)', async (isHard) => {
  const found = await findingsOf((t) => {
    const own = key(t);
    const keyed = isHard ? { kmsMasterKeyId: t.ref(own) } : {};
    const [worker, inbox, flow] = [lambda(t), queue(t, 'inbox', keyed), machine(t)];
    if (isHard) worker.condition = flag(t, 'on');
    const streamEncryption = { encryptionType: 'KMS', keyId: t.attr(own, 'arn') };
    const stream = t.resource('clicks', 'AWS::Kinesis::Stream', isHard ? { streamEncryption } : {});
    for (const source of [queue(t, 'jobs', keyed), stream, table(t)]) t.trigger(source, worker);
    for (const [at, target] of [worker, inbox].entries()) {
      t.trigger(topic(t, `news${at}`, keyed), target);
      t.trigger(bucket(t, `files${at}`), target);
    }
    for (const [at, target] of [worker, inbox, flow].entries()) {
      t.trigger('rate(1 hour)', target, { name: `hourly${at}` });
      t.trigger({ pattern: { source: ['shop'] } }, target, { name: `shop${at}` });
    }
  });
  expect(found).toEqual([]);
});

it('says nothing of a role that a child hands to its parent, which gives it the policy', async () => {
  const child = template((t) => {
    const worker = lambda(t);
    worker.properties.deadLetterConfig.targetArn = t.attr(queue(t), 'arn');
    t.outputs.roleArn.value = t.attr('workerRole', 'arn');
  });
  expect(await findingsOf((t) => void t.nest(child, 'child'))).toEqual([]);
});

describe("a bucket's ARN for its objects", () => {
  const reading = (...statements) => messages({ Files: of('S3::Bucket'), Role: role(inline(...statements)) });

  it.each([[arn('Files')], ['arn:aws:s3:::files'], [sub('arn:${AWS::Partition}:s3:::${Files}')]])(
    'is reported as %j',
    async (bucket) => {
      expect(await reading(allow(['s3:ListBucket', 's3:GetObject'], bucket))).toEqual([
        expect.stringMatching(/^s3:GetObject applies to objects, but Role allows it only on the bucket/),
      ]);
    },
  );

  it('is accepted if the objects may be allowed too', async () => {
    expect(await reading(allow('s3:GetObject', [arn('Files'), sub('${Files.Arn}/*')]))).toEqual([]);
    expect(await reading(allow('s3:GetObject', arn('Files')), allow('s3:Get*'))).toEqual([]);
    expect(await reading(allow('s3:GetObject', ['arn:aws:s3:::files*']))).toEqual([]);
    expect(await reading(allow('s3:GetObject', { 'Fn::ImportValue': 'objects' }))).toEqual([]);
  });
});

describe('a trust policy', () => {
  const trusted = (policy) => messages({ Role: role({ AssumeRolePolicyDocument: policy }) });

  it('is reported if it names only other services', async () => {
    expect(await trusted(trusting('ec2.amazonaws.com'))).toEqual([
      'the role Role does not trust lambda.amazonaws.com, which assumes it for Fn',
    ]);
  });

  it.each([
    [trusting(['ec2.amazonaws.com', sub('lambda.${AWS::URLSuffix}')])],
    [trusting({ 'Fn::ImportValue': 'service' })],
    [document(...trusting('ec2.amazonaws.com').Statement, allow('sts:AssumeRole', undefined, { Principal: '*' }))],
    [{ 'Fn::ImportValue': 'policy' }],
  ])('may admit the service as %j', async (policy) => {
    expect(await trusted(policy)).toEqual([]);
  });
});
