// S3 with the bucket in the path: regions, owners, default encryption, policies that demand encryption, and multipart uploads.
import type { Cloud } from './cloud.js';
import { answerMultipart, multipartAction } from './multipart.js';
import { Refusal, xml } from './wire.js';

export const ACCOUNT = '123456789012';

export function readS3Request({ method, url, headers }, Body: Buffer) {
  const [path, query = ''] = url.split('?');
  const [Bucket, ...rest] = decodeURIComponent(path).split('/').slice(1);
  const Key = rest.join('/');
  const verb = { HEAD: 'Head', GET: 'Get', PUT: Key ? 'Put' : 'Create' }[method];
  const search = new URLSearchParams(query);
  const special = search.has('encryption') ? 'GetBucketEncryption' : multipartAction(method, search);
  return {
    Action: special ?? `${verb}${Key ? 'Object' : 'Bucket'}`,
    UploadId: search.get('uploadId'),
    PartNumber: search.get('partNumber'),
    Bucket,
    Key,
    // Templates are kept as text, and anything else as bytes.
    Body: Key.endsWith('.json') && !special ? Body.toString() : Body,
    ExpectedBucketOwner: headers['x-amz-expected-bucket-owner'],
    ServerSideEncryption: headers['x-amz-server-side-encryption'],
    SSEKMSKeyId: headers['x-amz-server-side-encryption-aws-kms-key-id'],
  };
}

export function answerS3(cloud: Cloud, input, region: string, response) {
  const { Action, Bucket, Key } = input;
  if (Action === 'CreateBucket') cloud.buckets.set(Bucket, region);
  const home = cloud.buckets.get(Bucket);
  if (!home) throw new Refusal('NoSuchBucket', 'The specified bucket does not exist', 404);
  response.setHeader('x-amz-bucket-region', home);
  if (home !== region) throw new Refusal('PermanentRedirect', 'Use the endpoint of the bucket', 301);
  const { owner = ACCOUNT, demands = {}, defaultKey } = cloud.bucketSettings.get(Bucket) ?? {};
  const denied = new Refusal('AccessDenied', 'Access Denied', 403);
  if ((input.ExpectedBucketOwner ?? owner) !== owner) throw denied;
  if (Action === 'GetBucketEncryption') {
    const ApplyServerSideEncryptionByDefault = {
      SSEAlgorithm: defaultKey ? 'aws:kms' : 'AES256',
      KMSMasterKeyID: defaultKey,
    };
    return xml({ ServerSideEncryptionConfiguration: { Rule: { ApplyServerSideEncryptionByDefault } } });
  }
  const startsObject = Action === 'PutObject' || Action === 'CreateMultipartUpload';
  if (startsObject && Object.entries(demands).some(([header, value]) => input[header] !== value)) throw denied;
  if (/Multipart|Part$/.test(Action)) return answerMultipart(cloud, input, response);
  if (Action === 'PutObject') cloud.objects.set(`${Bucket}/${Key}`, input.Body);
  if (Action !== 'HeadObject' && Action !== 'GetObject') return '';
  const body = cloud.objects.get(`${Bucket}/${Key}`);
  if (body === undefined) throw new Refusal('NoSuchKey', 'The specified key does not exist.', 404);
  response.setHeader('content-length', Buffer.byteLength(body));
  return body;
}
