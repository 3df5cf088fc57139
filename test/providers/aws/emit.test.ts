import { describe, expect, it } from 'vitest';
import { compileIn } from '../../../src/compiler/compile.js';
import { Project } from '../../../src/compiler/project.js';
import { build, documentOf, errorOf, failure } from '../../helpers/compile.js';
import { project, templateFile } from '../../helpers/project.js';

async function emitted(make) {
  const document = await documentOf((t) => {
    t.parameters.stage = {};
    t.mappings.sizeMap = { dev: { cpu: 1 } };
    t.conditions.isDev = t.fn.equals(t.ref('stage'), 'dev');
    t.dynamic('queue', 'jobs');
    t.metadata.value = make(t);
  });
  return [document.Metadata.value, document.Transform];
}

describe('functions', () => {
  const isDev = { Condition: 'IsDev' };

  it.each([
    [(t) => t.ref(t.parameters.stage), { Ref: 'Stage' }],
    [(t) => t.join('a', 1, t.ref('stage')), { 'Fn::Join': ['', ['a', '1', { Ref: 'Stage' }]] }],
    [(t) => t.str`${'a'}-${1}`, 'a-1'],
    [(t) => t.attr('jobs_queue', 'queue_url'), { 'Fn::GetAtt': ['JobsQueue', 'QueueUrl'] }],
    [(t) => t.fn.base64('a'), { 'Fn::Base64': 'a' }],
    [(t) => t.fn.cidr('10.0.0.0/16', 2, 8), { 'Fn::Cidr': ['10.0.0.0/16', 2, 8] }],
    [(t) => t.fn.findInMap(t.mappings.sizeMap, 'dev', 'cpu'), { 'Fn::FindInMap': ['SizeMap', 'dev', 'cpu'] }],
    [(t) => t.fn.getAZs(t.fn.region), { 'Fn::GetAZs': { Ref: 'AWS::Region' } }],
    [(t) => t.fn.importValue(t.fn.sub('${stage}')), { 'Fn::ImportValue': { 'Fn::Sub': '${Stage}' } }],
    [(t) => t.fn.join(',', t.fn.split('|', 'a')), { 'Fn::Join': [',', { 'Fn::Split': ['|', 'a'] }] }],
    [(t) => t.fn.select(0, t.fn.notificationArns), { 'Fn::Select': [0, { Ref: 'AWS::NotificationARNs' }] }],
    [(t) => t.fn.transform('Macro', { a_b: 1 }), { 'Fn::Transform': { Name: 'Macro', Parameters: { a_b: 1 } } }],
    [(t) => t.fn.if(t.conditions.isDev, 'a', t.fn.urlSuffix), { 'Fn::If': ['IsDev', 'a', { Ref: 'AWS::URLSuffix' }] }],
    [(t) => t.fn.and('isDev', t.fn.not('is_dev')), { 'Fn::And': [isDev, { 'Fn::Not': [isDev] }] }],
    [(t) => t.fn.or(t.fn.condition('isDev'), isDev), { 'Fn::Or': [isDev, isDev] }],
    [
      (t) => t.fn.getStackOutput('net', 'vpcId', 'eu-west-1'),
      { 'Fn::GetStackOutput': { StackName: 'net', OutputName: 'VpcId', Region: 'eu-west-1' } },
    ],
    [() => ({ Ref: 'stage' }), { Ref: 'Stage' }],
    [() => ({ Ref: 'elsewhere' }), { Ref: 'elsewhere' }],
    [() => ({ 'Fn::GetAtt': 'jobsQueue.arn' }), { 'Fn::GetAtt': 'JobsQueue.Arn' }],
    [(t) => t.raw({ Ref: 'stage' }), { Ref: 'stage' }],
  ])('emits %s with no transform', async (make, expected) => {
    expect(await emitted(make)).toEqual([expected, undefined]);
  });

  it.each([
    [(t) => t.fn.length([1]), { 'Fn::Length': [1] }],
    [
      (t) => t.fn.findInMap('sizeMap', 'x', 'cpu', 0),
      { 'Fn::FindInMap': ['SizeMap', 'x', 'cpu', { DefaultValue: 0 }] },
    ],
  ])('adds the language extensions for %s', async (make, expected) => {
    expect(await emitted(make)).toEqual([expected, 'AWS::LanguageExtensions']);
  });

  it("puts the extensions ahead of SAM's transform", async () => {
    const { Transform } = await documentOf((t) =>
      t({ transform: 'AWS::Serverless-2016-10-31', metadata: { a: t.fn.length([]) } }),
    );
    expect(Transform).toEqual(['AWS::LanguageExtensions', 'AWS::Serverless-2016-10-31']);
  });

  const fragment = (t) => ({ 'Topic${name}': { type: 'AWS::SNS::Topic', properties: { topic_name: t.ref('name') } } });
  it.each([
    [(t) => t.resources(t.fn.forEach('topics', 'name', ['a'], fragment(t)))],
    [(t) => Object.assign(t.resources, { any: t.fn.forEach('topics', 'name', ['a'], fragment(t)) })],
    [(t) => Object.assign(t.resources, { topics: t.fn.forEach('name', ['a'], fragment(t)) })],
  ])('emits a loop from %s', async (body) => {
    const topic = { Type: 'AWS::SNS::Topic', Properties: { TopicName: { Ref: 'name' } } };
    const { document, warnings } = await build(body);
    expect(warnings).toEqual([]);
    expect(document).toEqual({
      Transform: 'AWS::LanguageExtensions',
      Resources: { 'Fn::ForEach::Topics': ['name', ['a'], { 'Topic${name}': topic }] },
    });
  });

  it.each([
    [(t) => t.fn.if(t.fn.equals(1, 2), 'a', 'b'), 'the name of a condition'],
    [(t) => t.fn.select(0), 'select(index, list)'],
    [(t) => t.fn.and('isDev'), '2 to 10'],
  ])('refuses %s', async (make, message) => {
    expect((await failure(emitted(make))).message).toContain(message);
  });
});

describe('references', () => {
  const dangling = (t) => {
    const queue = t.dynamic('queue', 'jobs', { queueName: t.fn.sub('${nope}') });
    queue.condition = 'noCondition';
    t.dependsOn(queue, 'noResource');
    t.outputs.a.value = t.fn.findInMap('noMap', 'a', 'b');
    t.outputs.b.value = t.attr('jobQueue', 'arn');
  };

  it('reports every missing one at once, each at its own line', async () => {
    const { problems } = await failure(build(dangling));
    expect(problems.map(({ message }) => message)).toEqual([
      "no parameter or resource named 'nope'",
      "no condition named 'noCondition'",
      "no resource named 'NoResource'",
      "no mapping named 'noMap'",
      "no resource named 'jobQueue'",
    ]);
    expect(problems.map(({ place }) => place.line - problems[0].place.line)).toEqual([0, 1, 2, 3, 4]);
    expect(problems[4].hint).toBe("did you mean 'jobsQueue'?");
  });

  it('leaves them alone under a transform that may create them', async () => {
    const { Outputs } = await documentOf((t) => {
      t.transform = 'AWS::Serverless-2016-10-31';
      t.outputs.a.value = t.attr('apiFunctionRole', 'arn');
      t.outputs.b.value = t.ref('api.stage');
    });
    expect(Outputs).toEqual({
      A: { Value: { 'Fn::GetAtt': ['ApiFunctionRole', 'Arn'] } },
      B: { Value: { Ref: 'Api.Stage' } },
    });
    expect(await errorOf((t) => t({ transform: 'AWS::LanguageExtensions', metadata: { a: t.ref('b') } }))).toContain(
      "'b'",
    );
  });
});

it('joins every kind of list that an output is given', async () => {
  const { Outputs } = await documentOf((t) => {
    t.parameters.ids.type = 'List<AWS::EC2::Subnet::Id>';
    t.mappings.zones = { dev: { all: ['a'] } };
    const lists = [['a', 1], t.ref('ids'), t.fn.getAZs(), t.attr(t.dynamic('ec2_vpc', 'a'), 'ipv6CidrBlocks')];
    for (const [index, value] of [...lists, t.fn.findInMap('zones', 'dev', 'all')].entries())
      t.outputs[`o${index}`] = { value };
  });
  expect(Object.values(Outputs).map(({ Value }) => Value['Fn::Join'][0])).toEqual([',', ',', ',', ',', ',']);
  expect(Outputs.O0.Value['Fn::Join'][1]).toEqual(['a', '1']);
});

it('gives neutral parameter types their CloudFormation form', async () => {
  const { Parameters } = await documentOf((t) =>
    t.parameters({
      a: { type: 'boolean', default: false },
      b: { type: 'list', default: ['x', 'y'], stackUnique: true },
    }),
  );
  expect(Parameters).toEqual({
    A: { Type: 'String', Default: 'false', AllowedValues: ['true', 'false'] },
    B: { Type: 'CommaDelimitedList', Default: 'x,y' },
  });
});

it('tags each type in its own form, and replaces a tag that is there', async () => {
  const { Resources } = await documentOf((t) => {
    for (const type of ['sqs_queue', 'ssm_parameter', 'auto_scaling_group']) {
      const resource = t.dynamic(type, type, { resourceNameSuffix: null });
      t.tags(resource, { cost_centre: 'old' });
      t.tags(resource, { cost_centre: 'new' });
    }
    expect(t.tags(t.dynamic('ec2_route', 'a'), { a: 'b' }, { ifSupported: true })).toBe(false);
  });
  expect(Object.values(Resources).map((resource) => resource.Properties?.Tags)).toEqual([
    [{ Key: 'cost_centre', Value: 'new' }],
    { cost_centre: 'new' },
    [{ Key: 'cost_centre', Value: 'new', PropagateAtLaunch: true }],
    undefined,
  ]);
  expect(await errorOf((t) => t.tags(t.dynamic('ec2_route', 'a'), { a: 'b' }))).toContain('takes no tags');
});

it('adds each dependency once', async () => {
  const { Resources } = await documentOf((t) => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => t.resource(name, 'AWS::SQS::Queue'));
    a.dependsOn = 'b';
    t.dependsOn(a, b, [c, 'c']);
  });
  expect(Resources.A.DependsOn).toEqual(['B', 'C']);
});

it('takes inline stack policies out of the template', async () => {
  const baseDirectory = project({
    'sparkleformation/main.ts': templateFile("t.dynamic('queue', 'a').policy = { deny: 'Replace' };"),
  });
  const { emitted } = await compileIn(new Project({ baseDirectory }), 'main');
  expect(emitted.document.Resources).toEqual({ AQueue: { Type: 'AWS::SQS::Queue' } });
  expect(emitted.settings.stackPolicies[''].Statement).toEqual([
    { Effect: 'Allow', Action: 'Update:*', Principal: '*', Resource: '*' },
    { Effect: 'Deny', Action: ['Update:Replace'], Principal: '*', Resource: 'LogicalResourceId/AQueue' },
  ]);
  expect(await errorOf((t) => t.dynamic('queue', 'a').policy({ deny: 'Remove' }))).toContain("'Remove'");
});

it.each([
  [500, 0],
  [501, 1],
])('with %i resources gives %i warnings about limits', async (count, expected) => {
  const { warnings } = await build((t) => Array.from({ length: count }, (_, index) => t.dynamic('queue', `q${index}`)));
  expect(
    warnings.filter(({ message, hint }) => message.includes('limit of 500') && hint.includes('t.nest')),
  ).toHaveLength(expected);
});
