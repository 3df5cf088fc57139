import fc from 'fast-check';
import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { build, documentOf } from '../../helpers/compile.js';

const propertiesOf = async (type, properties) =>
  (await documentOf((t) => t.resource('it', type, typeof properties === 'function' ? properties(t) : properties)))
    .Resources.It.Properties;

// A change to any of these replaces resources in users' stacks.
it.each([
  ['node_1', 'Node1'],
  ['myDBJobs', 'MyDBJobs'],
  ['us-east-1a', 'UsEast1a'],
  ['a.b c', 'ABC'],
  ['My_queue', 'MyQueue'],
  ['HTTP_api', 'HTTPApi'],
  ['v1_2beta', 'V12beta'],
  ['_a__b_', 'AB'],
])('gives %s the logical name %s', async (typed, name) => {
  expect(Object.keys((await documentOf((t) => t.resource(typed, 'AWS::SQS::Queue'))).Resources)).toEqual([name]);
});

it('names a built-in by the spelling used', async () => {
  const { Resources } = await documentOf((t) => {
    for (const which of ['queue', 'sqs_queue', 'aws_sqs_queue', 'ec2Vpc', 'sns-topic']) t.dynamic(which, 'a');
    t.dynamic('bucket', 'a', { resourceNameSuffix: 'store' });
  });
  expect(Object.keys(Resources)).toEqual(['AQueue', 'ASqsQueue', 'AAwsSqsQueue', 'AEc2Vpc', 'ASnsTopic', 'AStore']);
});

it('spells properties the same wherever the type is set', async () => {
  const writes = [
    (p) => p({ memory_size: 128 }),
    (p) => p({ memorySize: 256 }),
    (p) => p.environment.variables({ db_host: 'a' }),
    (p) => p.environment.variables({ dbHost: 'b', gone: 1 }),
    (p) => delete p.environment.variables.gone,
    (p, t) => t.append(p.tags, { key: 'k', value: 'v' }),
    (p) => Object.assign(p, { kms_key_arn: 'x' }),
    (p) => delete p.kmsKeyArn,
  ];
  const run = (chosen, typeAt) =>
    build((t) => {
      const steps = chosen.map((write) => () => write(t.resources.it.properties, t));
      steps.splice(Math.min(typeAt, steps.length), 0, () => t.resources.it({ type: 'AWS::Lambda::Function' }));
      for (const step of steps) step();
    });
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(writes), fc.nat(8), async (chosen, typeAt) => {
      const [late, early] = [await run(chosen, typeAt), await run(chosen, 0)];
      expect(late.document).toEqual(early.document);
      expect(late.warnings).toEqual([]);
    }),
    { seed: 7, numRuns: 60 },
  );
});

it('spells the branches of a conditional for the property that holds it', async () => {
  const { Resources } = await documentOf((t) => {
    t.conditions.isProd = t.fn.equals('a', 'b');
    t.resource('it', 'AWS::Lambda::Function', {
      environment: t.fn.if('isProd', { variables: { log_level: 'warn' } }, t.fn.noValue),
      tags: [{ 'Fn::If': ['isProd', { key: 'a', value: 'b' }, { Ref: 'AWS::NoValue' }] }],
    });
  });
  expect(Resources.It.Properties).toEqual({
    Environment: { 'Fn::If': ['IsProd', { Variables: { log_level: 'warn' } }, { Ref: 'AWS::NoValue' }] },
    Tags: [{ 'Fn::If': ['IsProd', { Key: 'a', Value: 'b' }, { Ref: 'AWS::NoValue' }] }],
  });
});

it('matches policy grammar and operators, and leaves condition keys alone', async () => {
  const statement = { not_action: 's3:*', principal: { aws: '*' }, condition: { bool: { 'aws:x': false } } };
  expect(await propertiesOf('AWS::KMS::Key', { keyPolicy: { statement: [statement] } })).toEqual({
    KeyPolicy: { Statement: [{ NotAction: 's3:*', Principal: { AWS: '*' }, Condition: { Bool: { 'aws:x': false } } }] },
  });
});

it('applies the plain rule to unknown structure, but not to capitals, punctuation or raw values', async () => {
  const properties = (t) => ({
    service_token: 'a',
    Keep_me: 1,
    'x-y': { innerKey: 1 },
    data: t.raw({ a_b: [{ c_d: 1 }] }),
  });
  expect(await propertiesOf('Custom::Thing', properties)).toEqual({
    ServiceToken: 'a',
    Keep_me: 1,
    'x-y': { InnerKey: 1 },
    Data: { a_b: [{ c_d: 1 }] },
  });
});

it('finds an exact key before a cased one', async () => {
  const { Resources, Outputs } = await documentOf((t) => {
    t.resource('OldQueue', 'AWS::SNS::Topic');
    t.raw(t.resources).oldQueue = { Type: 'AWS::SQS::Queue' };
    t.resources.oldQueue.properties.delay_seconds = 1;
    t.outputs.url.value = t.ref('oldQueue');
  });
  expect(Resources.oldQueue.Properties).toEqual({ DelaySeconds: 1 });
  expect(Outputs.Url.Value).toEqual({ Ref: 'oldQueue' });
});

it('leaves a template with casing: false as typed', async () => {
  const exact = template('main', { casing: false }, (t) => {
    t.resource('my_thing', 'Custom::Thing', { some_key: 1 });
    t.Outputs.an_output.Value = t.attr('my_thing', 'some_attribute');
  });
  expect(await documentOf(exact)).toEqual({
    Resources: { my_thing: { Type: 'Custom::Thing', Properties: { some_key: 1 } } },
    Outputs: { an_output: { Value: { 'Fn::GetAtt': ['my_thing', 'some_attribute'] } } },
  });
});

it('spells SAM resources and Globals', async () => {
  const { document, warnings } = await build((t) => {
    t.globals.function = { memory_size: 256, environment: { variables: { a_b: '1' } } };
    t.dynamic('serverless_function', 'api', {
      events: { get_it: { type: 'Api', properties: { path: '/', method: 'get' } } },
    });
  });
  expect(warnings).toEqual([]);
  expect(document.Globals).toEqual({ Function: { MemorySize: 256, Environment: { Variables: { a_b: '1' } } } });
  expect(document.Resources.ApiServerlessFunction.Properties.Events).toEqual({
    get_it: { Type: 'Api', Properties: { Path: '/', Method: 'get' } },
  });
});

it('warns of stray keys that are still there at the end', async () => {
  const { warnings } = await build((t) => {
    const bucket = t.dynamic('bucket', 'a', { versioningConfiguration: { staus: 'Enabled' }, gone: 1 });
    delete bucket.properties.gone;
    t.parameters.size.defualt = 1;
    t.outputs.arn.value = t.attr(bucket, 'arm');
    t.resources.aBuckt.deletionPolicy = 'Retain';
  });
  expect(warnings.map(({ hint }) => hint).sort()).toEqual(
    ['ABucket', 'Arn', 'Default', 'Status'].map((name) => `did you mean '${name}'?`),
  );
});
