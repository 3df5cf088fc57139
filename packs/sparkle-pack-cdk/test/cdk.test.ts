import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as sns from 'aws-cdk-lib/aws-sns';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import { Annotations, App, CfnMapping, CfnOutput, CfnParameter, Duration, NestedStack, Stack } from 'aws-cdk-lib/core';
import { template } from 'sparkleformation';
import { compileTemplate } from 'sparkleformation/testing';
import { expect, it } from 'vitest';
import { baseDirectory, compiled, handlerFolder, ofType, printed } from './support.js';

const inline = { runtime: lambda.Runtime.NODEJS_22_X, handler: 'index.handler', code: lambda.Code.fromInline('1') };

it('never changes a logical ID', async () => {
  const document = await printed((t) => {
    t.parameters.stage.default = 'dev';
    const build = (scope, { text }) => {
      new s3.Bucket(scope, 'Files', { autoDeleteObjects: true, removalPolicy: 'destroy' });
      new lambda.Function(scope, 'Handler', { ...inline, environment: { STAGE: text(t.ref('stage')) } }).currentVersion;
    };
    t.dynamic('cdk', 'order_api', { build });
    t.dynamic('cdk', 'mail', { build });
    t.dynamic('cdk', 'network', {
      build(scope) {
        const vpc = new ec2.Vpc(scope, 'Vpc', { maxAzs: 1, natGateways: 0 });
        const [web, data] = ['Web', 'Data'].map((id) => new ec2.SecurityGroup(scope, id, { vpc }));
        data.connections.allowFrom(web, ec2.Port.tcp(5432));
        new CfnOutput(scope, 'VpcId', { value: vpc.vpcId });
      },
    });
  });
  const ids = Object.entries(document).flatMap(([section, entries]) =>
    typeof entries === 'object'
      ? Object.entries(entries).map(([id, { Type = '' }]) => `${section} ${id} ${Type}`.trim())
      : [],
  );
  await expect(`${ids.join('\n')}\n`).toMatchFileSnapshot('golden/logical-ids.txt');
  expect(JSON.stringify(document)).not.toMatch(
    /bootstrap|cdk-hnb659fds|CDKMetadata|aws:cdk:path|Token\[|Sfn[0-9a-f]{32}/i,
  );
});

it('makes, without a prefix, the template that the CDK makes alone', async () => {
  function build(scope) {
    const size = new CfnParameter(scope, 'Size', { type: 'Number', default: 128 });
    const names = new CfnMapping(scope, 'Names', { mapping: { all: { topic: 'news' } } });
    const vpc = new ec2.Vpc(scope, 'Vpc', { maxAzs: 2 });
    const handler = new lambda.Function(scope, 'Handler', {
      ...inline,
      vpc,
      memorySize: size.valueAsNumber,
      environment: { lower_case: 'a' },
    });
    new sns.Topic(scope, 'News', { displayName: names.findInMap('all', 'topic') }).grantPublish(handler);
    new CfnOutput(scope, 'Arn', { value: handler.functionArn });
  }
  const app = new App({ builtinCloudFormationValidation: false, analyticsReporting: false });
  build(new Stack(app, 'Shop'));
  const { Rules: _, ...alone } = app.synth().stacks[0].template;
  delete alone.Parameters.BootstrapVersion;
  const { AWSTemplateFormatVersion: __, ...ours } = await printed((t) =>
    t.dynamic('cdk', 'shop', { build, prefix: null }),
  );
  expect(ours).toEqual(alone);
});

it('passes references both ways, takes overrides, and validates without a finding', async () => {
  const file = template('main', (t) => {
    t.parameters.timeout = { type: 'number', default: 30 };
    t.parameters.subnets.type = 'List<AWS::EC2::Subnet::Id>';
    const { values, resources, resource } = t.dynamic('cdk', 'api', {
      build(scope, { text, number, list }) {
        // The queue is declared after the call.
        const jobs = sqs.Queue.fromQueueArn(scope, 'Jobs', text(t.attr('jobsSqsQueue', 'arn')));
        const handler = new lambda.Function(scope, 'Handler', {
          ...inline,
          timeout: Duration.seconds(number(t.ref('timeout'))),
          environment: { NAME: `x-${text(t.str`${t.fn.region}-a`)}` },
        });
        handler.node.defaultChild.vpcConfig = {
          subnetIds: list(t.ref('subnets')),
          securityGroupIds: list(['sg-0123456789abcdef0']),
        };
        jobs.grantConsumeMessages(handler);
        return { handler, arn: handler.functionArn, more: [{ name: `fn-${handler.functionName}`, plain: 1 }] };
      },
    });
    t.dynamic('sqs_queue', 'jobs');
    values.handler.properties.memorySize = 512;
    resource('Handler/ServiceRole').properties.description = 'Changed later';
    for (const id of resources) t.tags(id, { team: 'shop' }, { ifSupported: true });
    t.outputs.arn.value = values.arn;
    t.outputs.name.value = t.str`${values.more[0].name}/${values.more[0].plain}`;
  }).overrides((t) => {
    t.resources.ApiHandler886CB40B.properties.handler = 'index.other';
  });
  const stack = await compileTemplate(file, { baseDirectory });
  const [handler] = ofType(stack.template, 'AWS::Lambda::Function');
  expect(handler.Properties).toMatchObject({
    Timeout: { Ref: 'Timeout' },
    MemorySize: 512,
    Handler: 'index.other',
    VpcConfig: { SubnetIds: { Ref: 'Subnets' } },
    Environment: {
      Variables: { NAME: { 'Fn::Join': ['', ['x-', { 'Fn::Join': ['', [{ Ref: 'AWS::Region' }, '-a']] }]] } },
    },
    Tags: [{ Key: 'team', Value: 'shop' }],
  });
  stack.hasResource('AWS::IAM::Role', { Description: 'Changed later' });
  stack.hasResource('AWS::IAM::Policy', {
    PolicyDocument: { Statement: [{ Resource: { 'Fn::GetAtt': ['JobsSqsQueue', 'Arn'] } }] },
  });
  expect(stack.template.Outputs).toEqual({
    Arn: { Value: { 'Fn::GetAtt': [handler.id, 'Arn'] } },
    Name: { Value: { 'Fn::Join': ['', [{ 'Fn::Join': ['', ['fn-', { Ref: handler.id }]] }, '/1']] } },
  });
  expect(await stack.validate()).toEqual([]);
});

it("passes one call's value to another, in a nested stack, from an async function", async () => {
  const child = template('child', async (t) => {
    t.parameters.label = {};
    const first = await t.dynamic('cdk', 'first', { build: async (scope) => new sns.Topic(scope, 'Topic').topicName });
    const build = (scope, { text }) =>
      new sns.Topic(scope, 'Topic', { displayName: text(first.values) + text(t.ref('label')) });
    t.outputs.topic.value = t.ref(t.dynamic('cdk', 'second', { build }).values);
  });
  const { Resources } = await printed((t) => {
    t.parameters.label = {};
    t.nest(child);
  });
  const { Stack: nested, Parameters } = Resources.Child.Properties;
  const [first, second] = ofType(nested, 'AWS::SNS::Topic');
  expect(Parameters).toEqual({ Label: { Ref: 'Label' } });
  expect(second.Properties.DisplayName).toEqual({
    'Fn::Join': ['', [{ 'Fn::GetAtt': [first.id, 'TopicName'] }, { Ref: 'Label' }]],
  });
  expect(nested.Outputs.Topic.Value).toEqual({ Ref: second.id });
});

it("gives a function's version a new ID only when one of its values changes", async () => {
  const versionWith = async (parameter, other) => {
    const document = await printed((t) => {
      t.parameters({ a: {}, b: {} });
      t.dynamic('cdk', 'api', {
        build(scope, { text }) {
          if (other) text(t.ref(other));
          new lambda.Function(scope, 'Handler', { ...inline, description: text(t.ref(parameter)) }).currentVersion;
        },
      });
    });
    return ofType(document, 'AWS::Lambda::Version')[0].id;
  };
  expect(await versionWith('a', 'b')).toBe(await versionWith('a'));
  expect(await versionWith('b')).not.toBe(await versionWith('a'));
});

it("reports a construct's warnings, and keeps the template's transform", async () => {
  const { warnings, document } = await compiled((t) => {
    t.transform = 'AWS::LanguageExtensions';
    t.dynamic('cdk', 'api', {
      build(scope) {
        scope.addTransform('AWS::Serverless-2016-10-31');
        Annotations.of(new sns.Topic(scope, 'News')).addWarning('not encrypted');
      },
    });
  });
  expect(warnings).toMatchObject([{ message: 'Api/News: not encrypted' }]);
  expect(document.Transform).toEqual(['AWS::LanguageExtensions', 'AWS::Serverless-2016-10-31']);
});

const env = { account: '123456789012', region: 'eu-west-1' };

it('answers a lookup from the context', async () => {
  const context = { 'availability-zones:account=123456789012:region=eu-west-1': ['eu-west-1c'] };
  const document = await printed((t) =>
    t.dynamic('cdk', 'network', { env, context, build: (scope) => void new ec2.Vpc(scope, 'Vpc') }),
  );
  expect(ofType(document, 'AWS::EC2::Subnet')[0].Properties.AvailabilityZone).toBe('eu-west-1c');
});

it.for([
  [
    'a lookup',
    { env, build: (scope) => ec2.Vpc.fromLookup(scope, 'Vpc', { isDefault: true }) },
    "looks up 'vpc-provider:",
  ],
  [
    'an image',
    { build: (scope) => scope.synthesizer.addDockerImageAsset({ directoryName: handlerFolder }) },
    'images are not built',
  ],
  ['a nested stack', { build: (scope) => void new NestedStack(scope, 'Inner') }, 'Api/Inner is a NestedStack'],
  ['a second stack', { build: (scope) => void new Stack(scope.node.root, 'Edge') }, 'Edge is a second stack'],
  ['a noted error', { build: (scope) => Annotations.of(scope).addError('unsound') }, 'Api: unsound'],
  ['a name that is taken', { build: (scope) => void new CfnParameter(scope, 'Stage') }, 'makes Parameters.Stage'],
  [
    'a recased token',
    { build: (scope) => void new sns.Topic(scope, 'A', { displayName: scope.region.toLowerCase() }) },
    'token of the CDK is left in Resources.ApiA',
  ],
  ['a node in place of a reference', { build: (_, { text }) => text({ Type: 'String' }) }, 'wrap it in t.ref'],
  ['a construct with no resource', { build: (scope) => scope }, 'has no resource of its own'],
  ['no function', {}, 'needs a function named build'],
  ['an unknown key', { build() {}, enviroment: {} }, "no key 'enviroment'"],
])('refuses %s', async ([, config, message]) => {
  const body = (t) => {
    t.parameters.stage = {};
    t.dynamic('cdk', 'api', config);
  };
  await expect(compiled(body)).rejects.toThrow(message);
});

it('refuses a token that a later line writes, and a reference to nothing', async () => {
  const leaking = (t) => {
    let topic: sns.Topic;
    t.dynamic('cdk', 'api', {
      build(scope) {
        topic = new sns.Topic(scope, 'News');
      },
    });
    t.outputs.plain.value = topic.topicArn;
    t.outputs.joined.value = t.join(t.fn.region, topic.topicName);
  };
  await expect(compiled(leaking)).rejects.toThrow('is left in Outputs.Plain.Value, Outputs.Joined.Value');
  const misspelt = (t) =>
    t.dynamic('cdk', 'api', {
      build: (scope, { text }) => new sns.Topic(scope, 'News', { displayName: text(t.ref('stgae')) }),
    });
  await expect(compiled(misspelt)).rejects.toThrow("named 'stgae'");
});

it('lets t.keepName rename a resource that other constructs refer to', async () => {
  const { Resources } = await printed((t) => {
    const { resource } = t.dynamic('cdk', 'api', { build: (scope) => new lambda.Function(scope, 'Handler', inline) });
    t.keepName(resource('Handler/ServiceRole'), 'OldRole');
  });
  expect(Object.keys(Resources)).toEqual(['OldRole', 'ApiHandler886CB40B']);
  expect(Resources.ApiHandler886CB40B).toMatchObject({
    DependsOn: ['OldRole'],
    Properties: { Role: { 'Fn::GetAtt': ['OldRole', 'Arn'] } },
  });
});
