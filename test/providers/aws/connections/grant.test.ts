import { compile, component, dynamic, template } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { build, documentOf, errorOf, failure } from '../../../helpers/compile.js';
import { project } from '../../../helpers/project.js';
import { resource, written } from '../../../stacks/plans/support.js';
import { setUp } from '../../../stacks/support.js';
import {
  allowedOn,
  arnOf,
  bucket,
  flag,
  INDEX,
  key,
  lambda,
  machine,
  ofType,
  queue,
  resourcesOf,
  role,
  statementsOf,
  table,
  topic,
} from './support.js';

const variablesOf = (resource) => resource.Properties.Environment.Variables;
const under = (name, suffix) => ({ 'Fn::Join': ['', [arnOf(name), suffix]] });

it.for([
  ['S3::Bucket', 'delete', 's3:DeleteObject', under('It', '/*'), { Ref: 'It' }],
  ['DynamoDB::Table', 'write', 'dynamodb:PutItem', arnOf('It'), { Ref: 'It' }],
  ['DynamoDB::GlobalTable', 'read', 'dynamodb:Query', arnOf('It'), { Ref: 'It' }],
  ['SQS::Queue', 'receive', 'sqs:DeleteMessage', arnOf('It'), { Ref: 'It' }],
  ['SNS::Topic', 'send', 'sns:Publish', { Ref: 'It' }, { Ref: 'It' }],
  ['Events::EventBus', 'send', 'events:PutEvents', arnOf('It'), arnOf('It')],
  ['Kinesis::Stream', 'write', 'kinesis:PutRecords', arnOf('It'), { Ref: 'It' }],
  ['SecretsManager::Secret', 'read', 'secretsmanager:GetSecretValue', { Ref: 'It' }, { Ref: 'It' }],
  ['KMS::Key', 'decrypt', 'kms:Decrypt', arnOf('It'), arnOf('It')],
  ['Lambda::Function', 'invoke', 'lambda:InvokeFunction', arnOf('It'), arnOf('It')],
  ['StepFunctions::StateMachine', 'invoke', 'states:StartExecution', { Ref: 'It' }, { Ref: 'It' }],
  ['Cognito::UserPool', 'cognito-idp:AdminGetUser', 'cognito-idp:AdminGetUser', arnOf('It'), arnOf('It')],
])('%s takes %s, and env holds its address', async ([type, access, action, arn, address]) => {
  const resources = await resourcesOf((t) =>
    t.grant(lambda(t), access, t.resource('it', `AWS::${type}`), { env: 'IT' }),
  );
  expect(allowedOn(resources, action)).toContainEqual(arn);
  expect(variablesOf(resources.Worker)).toEqual({ IT: address });
  expect(resources.Worker.DependsOn).toEqual([ofType(resources, 'IAM::Policy')[0].id]);
});

it.for([
  [undefined, ['/', { Ref: 'It' }]],
  ['/shop/url', [{ Ref: 'It' }]],
  [
    { Ref: 'AWS::StackName' },
    [{ 'Fn::Join': ['/', { 'Fn::Split': ['//', { 'Fn::Join': ['', ['/', { Ref: 'It' }]] }] }] }],
  ],
])('puts one slash before the parameter name %j', async ([name, rest]) => {
  const resources = await resourcesOf((t) =>
    t.grant(lambda(t), 'read', t.resource('it', 'AWS::SSM::Parameter', { name }), { env: 'IT' }),
  );
  const start = { 'Fn::Sub': expect.stringMatching(/:parameter$/) };
  expect(allowedOn(resources, 'ssm:GetParameter')).toEqual([{ 'Fn::Join': ['', [start, ...rest]] }]);
  expect(variablesOf(resources.Worker)).toEqual({ IT: { Ref: 'It' } });
});

it('gives an action on that resource alone', async () => {
  const resources = await resourcesOf((t) => {
    t.grant(lambda(t), 'sqs:PurgeQueue', queue(t, 'jobs', { kmsMasterKeyId: t.ref(key(t)) }));
    t.grant('worker', 's3:GetObjectAcl', bucket(t));
  });
  expect(statementsOf(resources)).toHaveLength(2);
  expect(allowedOn(resources, 'sqs:PurgeQueue')).toEqual([arnOf('Jobs')]);
  expect(allowedOn(resources, 's3:GetObjectAcl')).toEqual([arnOf('Files'), under('Files', '/*')]);
});

describe('the grantee', () => {
  const rolesFor = async (make) => {
    const resources = await resourcesOf((t) => t.grant(make(t), 'send', queue(t)));
    return ofType(resources, 'IAM::Policy').flatMap(({ Properties }) => Properties.Roles);
  };

  it.for([
    ['a role', (t) => role(t, 'it'), { Ref: 'It' }],
    ['a state machine', machine, { Ref: 'FlowRole' }],
    ['a profile', (t) => t.resource('it', 'AWS::IAM::InstanceProfile', { roles: [t.ref(role(t, 'r'))] }), { Ref: 'R' }],
    ['a profile of a named role', (t) => t.resource('it', 'AWS::IAM::InstanceProfile', { roles: ['ops'] }), 'ops'],
    ['a role in Sub', (t) => lambda(t, 'it', { role: t.fn.sub(`\${${t.nameOf(role(t, 'r'))}.Arn}`) }), { Ref: 'R' }],
    ['a role with a path', (t) => lambda(t, 'it', { role: 'arn:aws:iam::111122223333:role/team/ops' }), 'ops'],
    ["another stack's role", () => ({ type: 'iam_role', arn: 'arn:aws:iam::111122223333:role/ops' }), 'ops'],
  ])('may be %s', async ([, make, name]) => expect(await rolesFor(make)).toEqual([name]));

  it("is a task definition's task role, and each container gets the variable", async () => {
    const resources = await resourcesOf((t) => {
      const task = t.resource('task', 'AWS::ECS::TaskDefinition', {
        executionRoleArn: t.attr(role(t, 'starter'), 'arn'),
        taskRoleArn: t.ref(role(t, 'app')),
        containerDefinitions: [{ name: 'a' }, { name: 'b', environment: [{ name: 'X', value: '1' }] }],
      });
      for (const access of ['send', 'receive'])
        t.grant(task, access, t.has(t.resources.jobs) ? 'jobs' : queue(t), { env: 'JOBS' });
    });
    const variable = { Name: 'JOBS', Value: { Ref: 'Jobs' } };
    expect(resources.Task.Properties.ContainerDefinitions.map(({ Environment }) => Environment)).toEqual([
      [variable],
      [{ Name: 'X', Value: '1' }, variable],
    ]);
    expect(ofType(resources, 'IAM::Policy')).toMatchObject([{ Properties: { Roles: [{ Ref: 'App' }] } }]);
  });

  it('may be a SAM function that keeps an old name', async () => {
    const roles = await rolesFor((t) => {
      t.transform = 'AWS::Serverless-2016-10-31';
      t.keepName('it', 'Old');
      return t.resource('it', 'AWS::Serverless::Function');
    });
    expect(roles).toEqual([{ Ref: 'OldRole' }]);
  });
});

describe('a key', () => {
  const keysFor = async (make) => {
    const { document, warnings } = await build((t) =>
      t.grant(lambda(t), 'receive', queue(t, 'jobs', { kmsMasterKeyId: make(t) })),
    );
    return [allowedOn(document.Resources, 'kms:Decrypt'), warnings.map(({ message }) => message)];
  };
  const alias = (t) => t.resource('alias', 'AWS::KMS::Alias', { aliasName: 'alias/shop', targetKeyId: t.ref(key(t)) });
  const ARN = 'arn:aws:kms:eu-west-1:111122223333:key/1234';

  it.for([
    ['its ID', (t) => t.ref(key(t)), [arnOf('Key')]],
    ['an alias of the template', (t) => t.ref(alias(t)), [arnOf('Key')]],
    ["that alias's name", (t) => alias(t).properties.aliasName, [arnOf('Key')]],
    ['an ARN', () => ARN, [ARN]],
    ['a parameter that is named as an ARN', (t) => t.ref(t.parameters.keyArn({ type: 'String' })), [{ Ref: 'KeyArn' }]],
    ["AWS's own alias, which needs nothing", () => 'alias/aws/sqs', []],
  ])('is found by %s', async ([, make, keys]) => expect(await keysFor(make)).toEqual([keys, []]));

  it.for([
    ['1234', 'arn:aws:kms:us-east-1:123456789012:key/1234'],
    [ARN, ARN],
  ])('that a parameter gives as %s has the right ARN once deployed', async ([given, arn]) => {
    const [[Value]] = await keysFor((t) => t.ref(t.parameters.key({ type: 'String' })));
    const document = {
      Parameters: { Key: { Type: 'String', Default: given } },
      Resources: { A: resource('SQS::Queue') },
      Outputs: { Arn: { Value } },
    };
    const { stacks } = await setUp();
    await stacks.create('app', { file: written(document), defaults: true });
    expect((await stacks.describe('app')).outputs).toEqual({ Arn: arn });
  });

  it('that is known only by an alias gives a warning, and no wildcard', async () => {
    expect(await keysFor(() => 'alias/other')).toEqual([[], [expect.stringContaining('alias/other')]]);
  });

  it('is granted though a later layer adds it, and so is an index', async () => {
    const encrypt = component('encrypt', (t) => {
      t.resources.orders.properties({
        sseSpecification: { sseEnabled: true, kmsMasterKeyId: t.ref(key(t)) },
        globalSecondaryIndexes: [INDEX],
      });
    });
    const resources = await resourcesOf(template('main', (t) => t.grant(lambda(t), 'read', table(t))).load(encrypt));
    expect(allowedOn(resources, 'kms:Decrypt')).toEqual([arnOf('Key')]);
    expect(allowedOn(resources, 'dynamodb:Query')).toEqual([arnOf('Orders'), under('Orders', '/index/*')]);
  });
});

it('connects the resources of a YAML layer, with a key behind Fn::If', async () => {
  const baseDirectory = project({
    'sparkleformation/old.yaml': `Parameters: { Encrypt: { Type: String } }
Conditions: { HasKey: !Equals [!Ref Encrypt, 'true'] }
Resources:
  role: { Type: AWS::IAM::Role }
  worker: { Type: AWS::Lambda::Function, DependsOn: role, Properties: { Role: !GetAtt role.Arn } }
  Key: { Type: AWS::KMS::Key, Condition: HasKey }
  Jobs: { Type: AWS::SQS::Queue, Properties: { KmsMasterKeyId: !If [HasKey, !Ref Key, !Ref AWS::NoValue] } }
`,
  });
  const main = template('main', { inherit: 'old' }, (t) => t.grant('worker', 'send', 'jobs', { env: 'jobs_url' }));
  const { Resources } = (await compile(main, { baseDirectory })).document;
  const [always, sometimes] = ofType(Resources, 'IAM::Policy');
  expect(always).toMatchObject({ Properties: { Roles: [{ Ref: 'role' }] } });
  expect(sometimes).toMatchObject({
    Condition: 'HasKey',
    Properties: { PolicyDocument: { Statement: [{ Resource: [arnOf('Key')] }] } },
  });
  expect(Resources.worker).toMatchObject({ DependsOn: ['role', always.id] });
  expect(variablesOf(Resources.worker)).toEqual({ jobs_url: { Ref: 'Jobs' } });
});

it.for([
  ['s3_bucket', 'read', 'arn:aws:s3:::shop', 'shop'],
  ['AWS::DynamoDB::Table', 'read', 'arn:aws:dynamodb:eu-west-1:111122223333:table/shop', 'shop'],
  ['ssm_parameter', 'read', 'arn:aws:ssm:eu-west-1:111122223333:parameter/shop/url', '/shop/url'],
  [
    'sqs_queue',
    'send',
    'arn:aws:sqs:eu-west-1:111122223333:shop',
    {
      'Fn::Join': ['', ['https://sqs.', 'eu-west-1', '.', { Ref: 'AWS::URLSuffix' }, '/', '111122223333', '/', 'shop']],
    },
  ],
])("reads the address of another stack's %s from its ARN", async ([type, access, arn, address]) => {
  const resources = await resourcesOf((t) => t.grant(lambda(t), access, { type, arn, key: key(t) }, { env: 'IT' }));
  expect(variablesOf(resources.Worker)).toEqual({ IT: address });
  expect(statementsOf(resources).flatMap(({ Resource }) => Resource)).toEqual(
    expect.arrayContaining([arn, arnOf('Key')]),
  );
});

it('guards what it makes with the conditions of both ends', async () => {
  const { Resources, Conditions } = await documentOf((t) => {
    lambda(t).condition = flag(t, 'runs');
    queue(t).condition = t.conditions[flag(t, 'queues')];
    t.grant('worker', 'send', 'jobs', { env: 'JOBS' });
  });
  const [{ Condition }] = ofType(Resources, 'IAM::Policy');
  expect(Conditions[Condition]).toEqual({ 'Fn::And': [{ Condition: 'Queues' }, { Condition: 'Runs' }] });
  expect(variablesOf(Resources.Worker).JOBS).toEqual({
    'Fn::If': ['Queues', { Ref: 'Jobs' }, { Ref: 'AWS::NoValue' }],
  });
  expect(Resources.Worker.DependsOn).toBeUndefined();
});

describe('a role with many grants', () => {
  it('has one statement for each kind of access', async () => {
    const resources = await resourcesOf((t) => {
      lambda(t);
      for (let i = 0; i < 25; i++) {
        t.grant('worker', ['read', 'write'], table(t, `t${i}`));
        t.grant('worker', 'send', queue(t, `q${i}`));
        t.grant('worker', 'send', `q${i}`);
      }
    });
    expect(statementsOf(resources).map(({ Resource }) => Resource.length)).toEqual([25, 25]);
    expect(ofType(resources, 'IAM::ManagedPolicy')).toEqual([]);
  });

  it("goes on in managed policies before IAM's limit", async () => {
    const resources = await resourcesOf((t) => {
      lambda(t);
      for (let i = 0; i < 50; i++) {
        const sseSpecification = { sseEnabled: true, kmsMasterKeyId: t.ref(key(t, `k${i}`)) };
        t.grant('worker', ['read', 'write'], table(t, `t${i}`, { sseSpecification, globalSecondaryIndexes: [INDEX] }));
      }
    });
    const longArn = `arn:aws:dynamodb:ap-southeast-2:111122223333:table/${'s'.repeat(30)}-T49-1A2B3C4D5E6F7/index/*`;
    const deployed = (name, value) => (name === 'Resource' ? value.map(() => longArn) : value);
    const sizes = (type) =>
      ofType(resources, type).map(({ Properties }) => JSON.stringify(Properties.PolicyDocument, deployed).length);
    expect(sizes('IAM::Policy')).toEqual([expect.toSatisfy((size) => size <= 10_240)]);
    expect(Math.max(...sizes('IAM::ManagedPolicy'))).toBeLessThanOrEqual(6144);
    expect(sizes('IAM::ManagedPolicy')).toHaveLength(3);
    expect(allowedOn(resources, 'dynamodb:Query')).toHaveLength(100);
    expect(allowedOn(resources, 'kms:Decrypt')).toHaveLength(50);
  });
});

describe('two that use each other', () => {
  const both = (properties) => (t) => {
    const worker = lambda(t);
    t.grant(
      machine(t, 'flow', { definitionSubstitutions: { worker: t.attr(worker, 'arn') }, ...properties }),
      'invoke',
      worker,
    );
    t.grant(worker, 'invoke', 'flow', { env: 'FLOW' });
  };

  it('get an address that is made from a fixed name', async () => {
    const { Worker } = await resourcesOf(both({ stateMachineName: 'shop' }));
    const arn = 'arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${Name}';
    expect(variablesOf(Worker).FLOW).toEqual({ 'Fn::Sub': [arn, { Name: 'shop' }] });
    expect(Worker.DependsOn).toBeUndefined();
  });

  it('are told to fix a name', async () => {
    expect(await errorOf(both({}))).toMatch(/cycle: Worker → Flow → Worker[\s\S]*fixed name/);
  });
});

it('drops a grant whose end a later layer deleted', async () => {
  const main = template('main', (t) => t.grant(lambda(t), 'send', queue(t), { env: 'JOBS' }));
  const resources = await resourcesOf(main.overrides((t) => delete t.resources.jobs));
  expect(Object.keys(resources)).toEqual(['WorkerRole', 'Worker']);
  expect(resources.Worker.Properties.Environment).toBeUndefined();
});

it.for([
  ['a misspelt access', (t) => t.grant(lambda(t), 'sned', queue(t)), /no access 'sned'[\s\S]*'send', or 'receive'/],
  ["another kind's access", (t) => t.grant(lambda(t), 'read', topic(t)), /takes 'send', or an action such as 'sns:/],
  ['read, with no guess of its opposite', (t) => t.grant(lambda(t), 'read', queue(t)), /^(?![\s\S]*did you mean)/],
  ['every action', (t) => t.grant(lambda(t), '*', queue(t)), "no access '*'"],
  ['every resource', (t) => t.grant(lambda(t), 'send', { type: 'queue', arn: '*' }), "'*' is not an ARN"],
  ['no access', (t) => t.grant(lambda(t), [], queue(t)), 'is missing'],
  ['no target', (t) => t.grant(lambda(t), 'send'), 'is missing'],
  ['a left-out access', (t) => t.grant(lambda(t), queue(t), { env: 'A' }), 'takes an access'],
  ['swapped ends', (t) => t.grant(queue(t), 'invoke', lambda(t)), 'Jobs (AWS::SQS::Queue) has no role'],
  ['a task with no role', (t) => t.grant(t.resource('a', 'AWS::ECS::TaskDefinition'), 'send', queue(t)), 'TaskRoleArn'],
  ['an unknown name', (t) => queue(t) && t.grant(lambda(t), 'send', 'jbos'), "did you mean 'Jobs'"],
  ['an unset node', (t) => t.grant(lambda(t), 'send', t.resources.jobs), "no resource named 'Jobs'"],
  ['a bare ARN', (t) => t.grant(lambda(t), 'send', t.fn.importValue('jobs')), "{ type: 'sqs_queue', arn"],
  ['a result with no main', (t) => t.grant(lambda(t), 'send', { queue: queue(t) }), 'whose main'],
  ['an unknown type', (t) => t.grant(lambda(t), 'send', { type: 'sqs_qeue', arn: 'arn:' }), 'not one resource type'],
  ['an unknown option', (t) => t.grant(lambda(t), 'send', queue(t), { evn: 'A' }), "did you mean 'env'"],
  ['env on a role', (t) => t.grant(role(t, 'a'), 'send', queue(t), { env: 'JOBS' }), 'no environment'],
  ['a bad variable', (t) => t.grant(lambda(t), 'send', queue(t), { env: 'a-b' }), "env cannot be 'a-b'"],
  [
    'a variable in use',
    (t) => t.grant(lambda(t, 'a', { environment: { variables: { IT: 'x' } } }), 'send', queue(t), { env: 'IT' }),
    'already has a variable IT',
  ],
])('refuses %s, at the call', async ([, body, message]) => {
  const { problems } = await failure(build(body));
  expect(problems).toMatchObject([{ place: { file: expect.stringContaining('grant.test.ts') } }]);
  expect(await errorOf(body)).toMatch(message);
});

it('takes the result of a dynamic that has a main', async () => {
  const block = dynamic('block', (t, name) => ({ main: queue(t, name), other: 1 }));
  const { Resources, Outputs } = await documentOf((t) => {
    const jobs = t.dynamic(block, 'jobs');
    t.grant({ main: lambda(t) }, 'send', jobs);
    t.dependsOn({ main: topic(t) }, jobs, [jobs]);
    t.outputs({ url: { value: t.ref(jobs) }, arn: { value: t.attr(jobs, 'arn') } });
  });
  expect(allowedOn(Resources, 'sqs:SendMessage')).toEqual([arnOf('Jobs')]);
  expect(Resources.News.DependsOn).toEqual(['Jobs']);
  expect(Outputs).toEqual({ Url: { Value: { Ref: 'Jobs' } }, Arn: { Value: arnOf('Jobs') } });
});
