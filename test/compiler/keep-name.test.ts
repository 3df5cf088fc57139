import { template } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { build, documentOf, errorOf, failure } from '../helpers/compile.js';

/** A template whose resources are called `a` and `b`, and which may keep other names for them. */
const named = (provider, body) => (a, b, kept?) =>
  template('main', { provider }, (t) => {
    body(t, a, b);
    if (kept) for (const [index, name] of [a, b].entries()) t.keepName(name, kept[index]);
  });

const child = (provider, type) =>
  template('child', { provider }, (t) => {
    t.parameters.size = { default: 'small' };
    t.resource('inner', type);
    t.outputs.made.value = t.ref('inner');
  });
const consumer = (provider) =>
  template('consumer', { provider }, (t) => {
    t.parameters.made = {};
    t.outputs.got.value = t.ref('made');
  });

function nesting(t, provider, type, name) {
  t.nest(child(provider, type), name, { overwriteName: true });
  t.nest(consumer(provider));
  t.outputs.fromChild.value = t.stackOutput(name, 'made');
}

const SAMPLES = {
  'AWS, with every kind of reference': named('aws', (t, a, b) => {
    const bucket = t.resource(a, 'AWS::S3::Bucket');
    bucket.policy = { deny: 'Replace' };
    nesting(t, 'aws', 'AWS::SQS::Queue', b);
    const topic = t.resource('topic', 'AWS::SNS::Topic');
    t.dependsOn(topic, bucket, b);
    t.resource('other', 'AWS::SNS::Topic').dependsOn = a;
    topic.metadata.all = [
      t.ref(bucket),
      t.attr(a, 'arn'),
      t.fn.sub(`\${${a}}/\${${a}.arn}/\${${b}.Outputs.Made}`),
      t.fn.sub(`\${Local}`, { Local: t.ref(a) }),
      { Ref: a },
      { 'aws:resourceTag/aws:cloudformation:logical-id': a },
      { Key: 'tag:aws:cloudformation:logical-id', Values: [a, b] },
      { 'Fn::GetAtt': `${a}.Arn` },
      t.raw({ 'Fn::GetAtt': [a, 'Arn'] }),
      t.raw({ 'Fn::Sub': `\${${a}}` }),
    ];
    t.resource('server', 'AWS::EC2::Instance').properties.userData = t.fn.base64(
      t.join('cfn-signal --resource ', a, `\ncfn-init --resource=${b}\npath=Resources.${a}.Metadata`),
    );
  }),
  'what SAM and modules derive': named('aws', (t, a, b) => {
    t.transform = 'AWS::Serverless-2016-10-31';
    t.resource(a, 'AWS::Serverless::Function', {
      autoPublishAlias: 'live',
      events: { Get: { type: 'Api', properties: { restApiId: b, path: '/', method: 'get' } } },
    });
    t.resource(b, 'AWS::Serverless::Api', { stageName: 'prod' });
    t.resource('link', 'AWS::Serverless::Connector', t.raw({ Source: { Id: a }, Destination: [{ Id: b }] }));
    t.resource('topic', 'AWS::SNS::Topic').dependsOn = [`${a}Role`, `${b}prodStage`];
    t.metadata.all = [
      t.attr(`${a}Role`, 'arn'),
      t.ref(`${a}.Alias`),
      { Ref: `${b}.Stage` },
      t.fn.sub(`\${${a}Role.Arn}/\${${b}.Stage}/\${${a}Aliaslive}/\${ServerlessRestApi}`),
    ];
  }),
  Azure: named('azure', (t, a, b) => {
    const type = 'Microsoft.Storage/storageAccounts';
    const store = t.resource(a, type, { apiVersion: '2023-01-01' });
    nesting(t, 'azure', type, b);
    const other = t.resource('other', `${type}/blobServices`, { apiVersion: '2023-01-01', parent: t.ref(store) });
    t.dependsOn(other, b);
    t.resource('third', type, { apiVersion: '2023-01-01' }).dependsOn = [a, `${type}/${a}`];
    other.properties.all = [
      t.ref(store),
      t.attr(a, 'primaryEndpoints.blob'),
      t.fn.listKeys(store),
      t.fn.resourceId(`${type}/blobServices`, a, 'default'),
      t.fn.reference(b),
      t.fn.resourceId(type, t.attr(a, 'name')),
      t.fn.expr(`reference(resourceId('${type}', '${a}')).id`),
    ];
  }),
  Google: named('google', (t, a, b) => {
    const bucket = t.resource(a, 'storage.v1.bucket');
    nesting(t, 'google', 'pubsub.v1.topic', b);
    const other = t.resource('other', 'storage.v1.bucket');
    t.dependsOn(other, bucket, b);
    other.properties.labels = { one: t.ref(bucket), two: t.attr(a, 'name'), three: `$(ref.${a}.name)` };
  }),
  Heat: named('heat', (t, a, b) => {
    const net = t.resource(a, 'OS::Neutron::Net');
    nesting(t, 'heat', 'OS::Heat::None', b);
    const other = t.resource('other', 'OS::Heat::Value');
    t.dependsOn(other, net, b);
    other.properties.value = [t.ref(net), t.attr(a, 'Name'), { get_resource: a }, { get_attr: [a, 'name'] }];
  }),
};

describe.each(Object.entries(SAMPLES))('%s', (title, sample) => {
  const [one, two, three, four] = ['first', 'second', 'third1', 'fourth'].map((name) =>
    /AWS|SAM/.test(title) ? name[0].toUpperCase() + name.slice(1) : name,
  );
  const emitted = async (...args) => {
    const { document, files, warnings } = await build(sample(...args));
    return { document, files, warnings: warnings.length };
  };

  it('is emitted as it was before the renaming', async () => {
    const before = await emitted(one, two);
    expect(await emitted(three, four)).not.toEqual(before);
    expect(await emitted(three, four, [one, two])).toEqual(before);
  });

  it('may swap two names', async () => {
    expect(await emitted(two, one, [one, two])).toEqual(await emitted(one, two));
  });
});

it('takes the name exactly as typed, from any layer and before the declaration, and the last one counts', async () => {
  const main = template('main', (t) => t.keepName('files_s3_bucket', 'Early')).overrides((t) => {
    const files = t.dynamic('s3_bucket', 'files');
    t.keepName(files, 'uploads');
    files.properties.bucketName = t.nameOf(files);
    t.outputs.byOldName.value = t.ref('uploads');
    t.keepName(t.resource('gone', 'AWS::SQS::Queue'), 'Old');
    delete t.resources.gone;
  });
  expect(await documentOf(main)).toEqual({
    Resources: { uploads: { Type: 'AWS::S3::Bucket', Properties: { BucketName: 'FilesS3Bucket' } } },
    Outputs: { ByOldName: { Value: { Ref: 'uploads' } } },
  });
});

it('leaves alone what only starts like a renamed resource, and the variables of a substitution', async () => {
  const { Metadata } = await documentOf((t) => {
    t.transform = 'AWS::Serverless-2016-10-31';
    t.keepName(t.resource('api', 'AWS::Serverless::Function'), 'Old');
    t.resource('apiWorker', 'AWS::Serverless::Function');
    t.metadata.all = [t.ref('apiRole'), t.ref('apiWorkerRole'), t.fn.sub(`\${Api}`, { Api: 'x' })];
  });
  expect(Metadata.all).toEqual([
    { Ref: 'OldRole' },
    { Ref: 'ApiWorkerRole' },
    { 'Fn::Sub': [`\${Api}`, { Api: 'x' }] },
  ]);
});

it("gives a renamed stack's compile-time values under either name, and finds those that it recorded", async () => {
  const counted = template('counted', { compileParameters: { count: { type: 'number', default: 1 } } }, (t) => {
    t.description = `${t.state('count')}`;
  });
  const count = async (options) =>
    (await documentOf((t) => t.keepName(t.nest(counted), 'Old'), options)).Resources.Old.Properties.Stack.Description;
  expect(await count({ compileParameters: { Counted__count: 2 } })).toBe('2');
  expect(await count({ compileParameters: { Old__count: 3 } })).toBe('3');
  expect(await count({ recordedState: { Old: { count: 4 } } })).toBe('4');
});

it('refuses two resources under one name, and shows both lines', async () => {
  for (const second of [
    (t) => t.resource('old', 'AWS::SQS::Queue'),
    (t) => t.keepName(t.resource('b', 'AWS::SQS::Queue'), 'Old'),
  ]) {
    const { problems } = await failure(
      build((t) => {
        t.keepName(t.resource('a', 'AWS::SQS::Queue'), 'Old');
        second(t);
      }),
    );
    expect(problems).toMatchObject([
      { message: expect.stringContaining('two resources would be named Old'), related: [{}] },
    ]);
    expect(problems[0].place.line).not.toBe(problems[0].related[0].line);
  }
});

it.each([
  [(t) => t.keepName('jbos', 'Old'), /found no resource named 'jbos'.*did you mean 'Jobs'/s],
  [(t) => t.keepName('jobs', 'old_name'), /'old_name' cannot be a logical name/],
  [(t) => t.keepName('jobs', t.ref('stage')), /takes the logical name that is deployed, not an expression/],
  [(t) => t.keepName('jobs', ''), /takes the logical name that is deployed/],
  [(t) => t.keepName(t.parameters.stage, 'Old'), /takes a resource, not the node parameters.stage/],
  [(t) => t.keepName('jobs', 'Stage'), /Jobs cannot keep the name Stage, which a parameter has/],
])('refuses %s', async (mistake, message) => {
  const text = await errorOf((t) => {
    t.parameters.stage = {};
    t.resource('jobs', 'AWS::SQS::Queue');
    mistake(t);
  });
  expect(text).toMatch(message);
  expect(text).toContain('keep-name.test.ts:');
});
