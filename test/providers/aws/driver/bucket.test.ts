import { expect, it } from 'vitest';
import { Refusal } from './server/index.js';
import { driverAt, nest, queue, setUp } from './support.js';

const KEY = 'arn:aws:kms:us-east-1:123456789012:key/templates';
const OTHER = '210987654321';
const kms = { ServerSideEncryption: 'aws:kms', SSEKMSKeyId: KEY };

const tree = (count = 1, edited = 0) => ({
  Resources: Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `Child${index}`,
      nest({ Resources: { Jobs: queue({ DelaySeconds: index === 0 ? edited : 0 }) } }),
    ]),
  ),
});

it('uploads only the child that changed, and one that has gone from the bucket', async () => {
  const { aws, plan } = await setUp();
  const uploadedBy = async (document) => {
    aws.calls.length = 0;
    await plan(document, { nestedChangeSets: false });
    return aws.inputs('PutObject').map(({ Key }) => /Child\d+/.exec(Key)[0]);
  };
  expect(await uploadedBy(tree(20))).toHaveLength(20);
  expect(await uploadedBy(tree(20, 1))).toEqual(['Child0']);
  aws.cloud.objects.delete([...aws.cloud.objects.keys()].find((key) => key.includes('Child7-')));
  expect(await uploadedBy(tree(20, 1))).toEqual(['Child7']);
});

it.each([
  ['S3-managed keys', {}, { demands: { ServerSideEncryption: 'AES256' } }],
  ['any KMS key', {}, { demands: { ServerSideEncryption: 'aws:kms' } }],
  ["the bucket's own KMS key", {}, { demands: kms, defaultKey: KEY }],
  ["the location's KMS key", { bucketKmsKeyId: KEY }, { demands: kms }],
])('uploads to a bucket whose policy demands %s', async (_, settings, bucket) => {
  const { aws, run } = await setUp({ settings });
  aws.cloud.bucketSettings.set('templates', bucket);
  expect((await run(tree())).outcome.ok).toBe(true);
});

it("does not override a default encryption that it may not read, unless the bucket's policy demands a header", async () => {
  const { aws, plan } = await setUp();
  aws.fault = (action) => (action === 'GetBucketEncryption' ? new Refusal('AccessDenied', 'no', 403) : undefined);
  await plan(tree());
  aws.cloud.bucketSettings.set('templates', { demands: { ServerSideEncryption: 'AES256' } });
  await plan(tree(1, 1));
  expect(aws.inputs('PutObject').map((input) => input.ServerSideEncryption)).toEqual([undefined, undefined, 'AES256']);
});

it("puts nothing in another account's bucket, unless the location names its owner", async () => {
  const { aws, plan, request } = await setUp();
  aws.cloud.bucketSettings.set('templates', { owner: OTHER });
  await expect(plan(tree())).rejects.toThrow(/account 123456789012.*'bucket_owner'/s);
  expect(aws.cloud.objects.size).toBe(0);
  await (await driverAt(aws.endpoint, { bucketOwner: OTHER })).plan(request(tree()));
  expect(aws.cloud.objects.size).toBe(1);
  await expect(driverAt(aws.endpoint, { bucketOwner: 12345678901 })).rejects.toThrow(/12 digits, in quotes/);
});
