import { template } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { build, documentOf, errorOf } from '../../../helpers/compile.js';
import {
  allowedOn,
  arnOf,
  bucket,
  flag,
  key,
  lambda,
  machine,
  ofType,
  queue,
  resourcesOf,
  table,
  topic,
} from './support.js';

const ACCOUNT = { Ref: 'AWS::AccountId' };
const only = (resources, type) => {
  expect(ofType(resources, type)).toHaveLength(1);
  return ofType(resources, type)[0];
};

it.for([
  ['queue', queue, arnOf('Jobs'), 'sqs:ReceiveMessage', {}],
  [
    'stream',
    (t) => t.resource('it', 'AWS::Kinesis::Stream'),
    arnOf('It'),
    'kinesis:GetRecords',
    { StartingPosition: 'TRIM_HORIZON' },
  ],
  [
    'table',
    table,
    { 'Fn::GetAtt': ['Orders', 'StreamArn'] },
    'dynamodb:GetRecords',
    { StartingPosition: 'TRIM_HORIZON' },
  ],
])('the mapping of a %s waits for the policy that it needs', async ([, make, arn, action, more]) => {
  const resources = await resourcesOf((t) => t.trigger(make(t), lambda(t), { batch_size: 5 }));
  const mapping = only(resources, 'Lambda::EventSourceMapping');
  expect(mapping.Properties).toEqual({ EventSourceArn: arn, FunctionName: arnOf('Worker'), BatchSize: 5, ...more });
  expect(mapping.DependsOn).toEqual([only(resources, 'IAM::Policy').id]);
  expect(allowedOn(resources, action)).toEqual([arn]);
});

it("turns on a table's stream, unless a layer has", async () => {
  const main = template('main', (t) => t.trigger(table(t), lambda(t)));
  const viewOf = async (which) => (await resourcesOf(which)).Orders.Properties.StreamSpecification.StreamViewType;
  expect(await viewOf(main)).toBe('NEW_AND_OLD_IMAGES');
  const keysOnly = (t) => t.resources.orders.properties.streamSpecification({ streamViewType: 'KEYS_ONLY' });
  expect(await viewOf(main.overrides(keysOnly))).toBe('KEYS_ONLY');
});

it('subscribes a function once its permission is there', async () => {
  const resources = await resourcesOf((t) => t.trigger(topic(t), lambda(t), { filterPolicy: { order_kind: ['a'] } }));
  const permission = only(resources, 'Lambda::Permission');
  expect(permission.Properties).toMatchObject({ Principal: 'sns.amazonaws.com', SourceArn: { Ref: 'News' } });
  expect(only(resources, 'SNS::Subscription')).toMatchObject({
    DependsOn: [permission.id],
    Properties: { Protocol: 'lambda', Endpoint: arnOf('Worker'), FilterPolicy: { order_kind: ['a'] } },
  });
});

describe('a bucket that notifies the function which reads it', () => {
  const reader =
    (properties, options = {}) =>
    (t) => {
      t.trigger(bucket(t, 'files', properties), lambda(t));
      t.grant('worker', 'read', 'files', options);
    };

  it('comes after a permission that does not refer to it', async () => {
    const resources = await resourcesOf(reader({}));
    const permission = only(resources, 'Lambda::Permission');
    expect(resources.Files.DependsOn).toEqual([permission.id]);
    expect(permission.Properties.SourceAccount).toEqual(ACCOUNT);
    expect(JSON.stringify([permission.Properties, resources.Worker, resources.WorkerRole])).not.toMatch(/Files|Grants/);
  });

  it('is named in the permission and in env, if it has a name', async () => {
    const resources = await resourcesOf(reader({ bucketName: 'shop' }, { env: 'FILES' }));
    expect(only(resources, 'Lambda::Permission').Properties.SourceArn).toEqual({
      'Fn::Sub': ['arn:${AWS::Partition}:s3:::${Name}', { Name: 'shop' }],
    });
    expect(resources.Worker.Properties.Environment.Variables).toEqual({ FILES: 'shop' });
  });

  it('needs a name for env', async () => {
    expect(await errorOf(reader({}, { env: 'FILES' }))).toMatch(/dependency cycle[\s\S]*bucketName/);
  });

  it("needs a name for env when SAM's event makes the notification", async () => {
    const message = await errorOf((t) => {
      t.transform = 'AWS::Serverless-2016-10-31';
      const events = { Upload: { type: 'S3', properties: { bucket: t.ref(bucket(t)), events: 's3:ObjectCreated:*' } } };
      t.grant(t.resource('worker', 'AWS::Serverless::Function', { events }), 'read', 'files', { env: 'FILES' });
    });
    expect(message).toMatch('dependency cycle');
  });

  it('cannot be named in the role', async () => {
    const message = await errorOf((t) => {
      t.trigger(bucket(t), lambda(t));
      const statement = [{ effect: 'Allow', action: 's3:ListBucket', resource: t.attr('files', 'arn') }];
      t.resources.workerRole.properties.policies = [{ policyName: 'own', policyDocument: { statement } }];
    });
    expect(message).toMatch(/Files → Worker → WorkerRole → Files[\s\S]*t\.grant/);
  });
});

it('adds a notification for each event and filter, and shares the permission', async () => {
  const resources = await resourcesOf((t) => {
    t.trigger(bucket(t), lambda(t), {
      events: ['s3:ObjectCreated:Put', 's3:ObjectRemoved:*'],
      suffix: '.png',
      prefix: 'a/',
    });
    t.trigger('files', 'worker', { prefix: 'b/' });
    t.trigger('files', queue(t), { prefix: 'a/', suffix: '.txt' });
  });
  const { LambdaConfigurations, QueueConfigurations } = resources.Files.Properties.NotificationConfiguration;
  expect(LambdaConfigurations).toHaveLength(3);
  expect(QueueConfigurations[0].Filter.S3Key.Rules).toEqual([
    { Name: 'prefix', Value: 'a/' },
    { Name: 'suffix', Value: '.txt' },
  ]);
  expect(resources.Files.DependsOn.toSorted()).toEqual([
    only(resources, 'Lambda::Permission').id,
    only(resources, 'SQS::QueuePolicy').id,
  ]);
});

describe("a queue's policy", () => {
  const principalsOf = ({ Properties }) =>
    Properties.PolicyDocument.Statement.map((each) => each.Principal.Service ?? each.Principal);
  const deny = { effect: 'Deny', principal: '*', action: 'sqs:*', resource: '*' };

  it('is one for all its sources', async () => {
    const resources = await resourcesOf((t) => {
      queue(t);
      for (const source of [topic(t), bucket(t), 'rate(1 day)']) t.trigger(source, 'jobs');
    });
    expect(principalsOf(only(resources, 'SQS::QueuePolicy')).sort()).toEqual(
      ['events', 's3', 'sns'].map((each) => `${each}.amazonaws.com`),
    );
  });

  it.for([
    ['QueuePolicy', (t) => ({ queues: [t.ref('jobs')], policyDocument: { statement: [deny] } })],
    ['QueueInlinePolicy', () => ({ queue: { Ref: 'Jobs' }, policyDocument: { statement: deny } })],
  ])('is the %s that a later layer gives it', async ([type, properties]) => {
    const main = template('main', (t) => t.trigger(topic(t), queue(t)));
    const resources = await resourcesOf(main.overrides((t) => t.resource('own', `AWS::SQS::${type}`, properties(t))));
    expect(Object.keys(resources).filter((id) => /Policy/.test(resources[id].Type))).toEqual(['Own']);
    expect(principalsOf(resources.Own)).toEqual(['*', 'sns.amazonaws.com']);
    expect(only(resources, 'SNS::Subscription').DependsOn).toEqual(['Own']);
  });

  it('exists only while one of its statements does', async () => {
    const { Resources, Conditions } = await documentOf((t) => {
      queue(t);
      for (const name of ['a', 'b']) t.trigger(topic(t, name)({ condition: flag(t, `has_${name}`) }), 'jobs');
    });
    const { Condition, Properties } = only(Resources, 'SQS::QueuePolicy');
    expect(Conditions[Condition]).toEqual({ 'Fn::Or': [{ Condition: 'HasA' }, { Condition: 'HasB' }] });
    expect(Properties.PolicyDocument.Statement.map((each) => each['Fn::If'][0]).sort()).toEqual(['HasA', 'HasB']);
  });

  it('is left to its own stack, with a warning', async () => {
    const { document, warnings } = await build((t) =>
      t.trigger(topic(t), { type: 'sqs_queue', arn: t.fn.importValue('jobs') }),
    );
    expect(ofType(document.Resources, 'SQS::QueuePolicy')).toEqual([]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('must allow sns.amazonaws.com') }]);
  });
});

describe('an encrypted queue', () => {
  const fed = (source, keyId) => (t) => t.trigger(source(t), queue(t, 'jobs', { kmsMasterKeyId: keyId(t) }));

  it.for([
    ['sns', topic],
    ['s3', bucket],
    ['events', () => ({ pattern: { source: ['shop'] } })],
  ])('lets %s use its key, and the account keeps it too', async ([service, source]) => {
    const { Key } = await resourcesOf(fed(source, (t) => t.ref(key(t))));
    expect(Key.Properties.KeyPolicy.Statement).toMatchObject([
      { Action: 'kms:*', Principal: { AWS: { 'Fn::Sub': expect.stringMatching(/:root$/) } } },
      {
        Action: ['kms:Decrypt', 'kms:GenerateDataKey'],
        Principal: { Service: `${service}.amazonaws.com` },
        Condition: { StringEquals: { 'aws:SourceAccount': ACCOUNT } },
      },
    ]);
  });

  it("is refused with AWS's own key, and warned of with another stack's", async () => {
    expect(await errorOf(fed(topic, () => 'alias/aws/sqs'))).toMatch('sqsManagedSseEnabled');
    const { warnings } = await build(fed(topic, (t) => t.fn.importValue('key')));
    expect(warnings).toMatchObject([{ hint: "allow that in the key's policy" }]);
  });
});

describe('a rule', () => {
  it('takes a pattern as typed, a bus, and the options of the rule and of its target', async () => {
    const pattern = { 'detail-type': ['Paid'], detail: { order_id: [{ exists: true }] } };
    const resources = await resourcesOf((t) => {
      const bus = t.resource('bus', 'AWS::Events::EventBus', { name: 'shop' })({ condition: flag(t, 'has_bus') });
      t.trigger({ pattern, bus }, queue(t, 'jobs', { fifoQueue: true }), {
        name: 'paid',
        state: 'DISABLED',
        input: { a_b: 1 },
      });
    });
    expect(resources.PaidRule).toEqual({
      Type: 'AWS::Events::Rule',
      Condition: 'HasBus',
      Properties: {
        EventPattern: pattern,
        EventBusName: { Ref: 'Bus' },
        State: 'DISABLED',
        Targets: [
          { Id: 'target', Arn: arnOf('Jobs'), Input: '{"a_b":1}', SqsParameters: { MessageGroupId: 'events' } },
        ],
      },
    });
  });

  it("starts a state machine with a role that has the machine's tags and boundary", async () => {
    const resources = await resourcesOf((t) => {
      t.parameters.every = { default: 'rate(1 day)' };
      t.trigger(t.ref('every'), machine(t), { name: 'daily' });
      t.tags('flow', { team: 'shop' });
      t.resources.flowRole.properties.permissionsBoundary = 'arn:aws:iam::111122223333:policy/limit';
    });
    expect(resources.DailyRule.Properties).toMatchObject({
      ScheduleExpression: { Ref: 'Every' },
      Targets: [{ RoleArn: arnOf('DailyRole') }],
    });
    expect(resources.DailyRole.Properties).toMatchObject({
      Tags: [{ Key: 'team', Value: 'shop' }],
      PermissionsBoundary: expect.stringContaining('limit'),
      Policies: [{ PolicyDocument: { Statement: [{ Action: 'states:StartExecution', Resource: { Ref: 'Flow' } }] } }],
    });
  });
});

it('makes a bucket wait for a conditional permission without DependsOn', async () => {
  const resources = await resourcesOf((t) => t.trigger(bucket(t), lambda(t)({ condition: flag(t, 'runs') })));
  const { id, Condition } = only(resources, 'Lambda::Permission');
  expect(Condition).toBe('Runs');
  expect(resources.Files.DependsOn).toBeUndefined();
  expect(Object.values(resources.Files.Metadata)).toEqual([
    { 'Fn::If': ['Runs', { Ref: id }, { Ref: 'AWS::NoValue' }] },
  ]);
  expect(resources.Files.Properties.NotificationConfiguration.LambdaConfigurations[0]['Fn::If'][0]).toBe('Runs');
});

it('calls a SAM function through the alias that it publishes', async () => {
  const resources = await resourcesOf((t) => {
    t.transform = 'AWS::Serverless-2016-10-31';
    t.globals.function.autoPublishAlias = 'live';
    t.trigger(queue(t), t.resource('worker', 'AWS::Serverless::Function'));
  });
  expect(only(resources, 'Lambda::EventSourceMapping').Properties.FunctionName).toEqual({ Ref: 'Worker.Alias' });
});

describe('a queue whose policy SAM generates', () => {
  const connector = (Id) => ({ Source: { Id: 'News' }, Destination: { Id }, Permissions: ['Write'] });
  const subscriber = (t, jobs) => {
    const SqsSubscription = { QueueArn: t.attr(jobs, 'arn'), QueueUrl: t.ref(jobs) };
    const Events = { News: { Type: 'SNS', Properties: { Topic: t.ref('news'), SqsSubscription } } };
    t.resource('link', 'AWS::Serverless::Function', { Events });
  };
  const beside = (link) => (t) => {
    t.transform = 'AWS::Serverless-2016-10-31';
    topic(t);
    t.trigger('rate(1 hour)', queue(t));
    queue(t, 'other');
    link(t);
  };

  it.for([
    ['a subscription', (t) => subscriber(t, 'jobs')],
    ['a connector', (t) => t.resource('link', 'AWS::Serverless::Connector', connector('Jobs'))],
  ])('for %s gets no second one', async ([, link]) => {
    expect(await errorOf(beside(link))).toMatch('Jobs can have one policy, and SAM makes one for Link');
  });

  it('does not stand in the way of another queue', async () => {
    const resources = await resourcesOf(beside((t) => subscriber(t, 'other')));
    expect(only(resources, 'SQS::QueuePolicy').Properties.Queues).toEqual([{ Ref: 'Jobs' }]);
  });
});

it("subscribes to another stack's topic in the topic's region", async () => {
  const arn = 'arn:aws:sns:eu-west-1:123456789012:news';
  const resources = await resourcesOf((t) => t.trigger({ type: 'sns_topic', arn }, lambda(t)));
  expect(only(resources, 'SNS::Subscription').Properties.Region).toBe('eu-west-1');
});

const twice = (first, second) => (t) => {
  lambda(t);
  t.trigger(...first(t));
  t.trigger(...second(t));
};

it.for([
  [
    'a wrong pair',
    (t) => t.trigger(queue(t), topic(t)),
    /Jobs \(AWS::SQS::Queue\) cannot trigger News[\s\S]*triggers a function/,
  ],
  ['swapped ends', (t) => t.trigger(lambda(t), queue(t)), 'cannot trigger'],
  ['no target', (t) => t.trigger(queue(t)), 'is missing'],
  ['a pattern with no target', (t) => t.trigger({ pattern: { source: ['a'] } }, undefined), 'is missing'],
  ['results with no main', (t) => t.trigger({ queue: queue(t) }, { worker: lambda(t) }), 'whose main'],
  ['a misspelt source', (t) => queue(t) && t.trigger('jbos', lambda(t)), "did you mean 'Jobs'"],
  ["Unix's cron", (t) => t.trigger('cron(0 8 * * *)', lambda(t)), 'six fields'],
  ['a misspelt option', (t) => t.trigger(queue(t), lambda(t), { batchSze: 1 }), "did you mean 'batchSize'"],
  ["another source's option", (t) => t.trigger(bucket(t), lambda(t), { batchSize: 1 }), "no option 'batchSize'"],
  ['an unknown event', (t) => t.trigger(bucket(t), lambda(t), { events: 'created' }), 's3:ObjectCreated:*'],
  ['a bus that is none', (t) => t.trigger({ pattern: {}, bus: queue(t) }, lambda(t)), 'not an event bus'],
  ['a standard topic for a FIFO queue', (t) => t.trigger(topic(t), queue(t, 'a', { fifoQueue: true })), 'FIFO'],
  ["another stack's bucket", (t) => t.trigger({ type: 'bucket', arn: 'arn:aws:s3:::a' }, lambda(t)), 'own stack'],
  ["another stack's table", (t) => t.trigger({ type: 'dynamodb_table', arn: 'arn:' }, lambda(t)), 'streamArn'],
  [
    'overlapping notifications',
    twice(
      (t) => [bucket(t), 'worker'],
      (t) => ['files', queue(t), { events: 's3:ObjectCreated:Put', prefix: 'a' }],
    ),
    'S3 refuses',
  ],
  [
    'two that differ in options',
    twice(
      (t) => [topic(t), 'worker'],
      () => ['news', 'worker', { region: 'a' }],
    ),
    'a name of its own',
  ],
  [
    'a name in use',
    twice(
      () => ['rate(1 day)', 'worker', { name: 'a' }],
      () => ['rate(2 days)', 'worker', { name: 'a' }],
    ),
    'another resource named ARule',
  ],
])('refuses %s', async ([, body, message]) => expect(await errorOf(body)).toMatch(message));
