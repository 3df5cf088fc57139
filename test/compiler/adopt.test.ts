import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { build, errorOf } from '../helpers/compile.js';

const warningsOf = async (body, provider = 'aws') =>
  (await build(template('main', { provider }, body))).warnings.map(({ message }) => message).join('\n');

it('retains an adopted resource, unless any layer gives it a policy', async () => {
  const { document, warnings } = await build((t) => {
    t.adopt(t.resource('one', 'AWS::S3::Bucket'), 'one');
    t.adopt('two', 'two');
    t.resource('two', 'AWS::S3::Bucket').deletionPolicy = 'Delete';
  });
  expect(document.Resources).toEqual({
    One: { Type: 'AWS::S3::Bucket', DeletionPolicy: 'Retain' },
    Two: { Type: 'AWS::S3::Bucket', DeletionPolicy: 'Delete' },
  });
  expect(warnings).toEqual([]);
});

it.each([
  ['AWS::ApiGateway::Stage', 'live', /identified by RestApiId and StageName, so one text is not enough/],
  ['AWS::ApiGateway::Stage', { stageName: 'live' }, /the identifier lacks RestApiId/],
  ['AWS::S3::Bucket', { name: 'x' }, /identified by BucketName, not by 'name'/],
  ['AWS::S3::Bucket', '', /takes text for the identifier/],
  ['AWS::S3::Bucket', { bucketName: { Ref: 'Name' } }, /takes text for the identifier's bucketName/],
  ['AWS::Serverless::Function', 'x', /does not import SAM's types.*declare it as AWS::Lambda::Function/s],
  ['Custom::Thing', 'x', /does not import custom resources/],
  ['Acme::New::Thing', 'x', /the catalog does not say what identifies/],
])('refuses to adopt %s by %j', async (type, identifier, message) => {
  const text = await errorOf((t) => t.adopt(t.resource('it', type), identifier));
  expect(text).toMatch(message);
  expect(text).toContain('adopt.test.ts:');
});

it('warns of an identifier that is likely wrong', async () => {
  expect(await warningsOf((t) => t.adopt(t.resource('it', 'AWS::SQS::Queue'), 'jobs'))).toMatch(/by its QueueUrl/);
  expect(await warningsOf((t) => t.adopt(t.resource('it', 'AWS::S3::Bucket', { bucketName: 'a' }), 'b'))).toMatch(
    "It adopts 'b', but its BucketName is 'a'",
  );
});

it('says what Azure, Google and Heat do instead', async () => {
  const azure = (t) => t.adopt(t.dynamic('storage_storage_accounts', 'it', { name: 'files' }), '/x/y/files');
  expect(await warningsOf(azure, 'azure')).toMatch(/Azure has no import step. A deployment takes over/);
  const google = (t) => t.adopt(t.resource('it', 'storage.v1.bucket', { name: 'files' }), 'files');
  expect(await warningsOf(google, 'google')).toMatch(/It acquires a resource that already has the name/);
  const refusal = (provider, type) =>
    errorOf(template('main', { provider }, (t) => t.adopt(t.resource('it', type), 'x')));
  expect(await refusal('azure', 'Microsoft.Storage/storageAccounts')).toMatch(/would create it.*set its name to 'x'/s);
  expect(await refusal('heat', 'OS::Neutron::Net')).toMatch(/Heat cannot import.*external_id/s);
});
