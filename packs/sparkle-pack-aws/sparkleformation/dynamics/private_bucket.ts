import { dynamic, type Properties, type ResourceNode, type TextValue } from 'sparkleformation';
import { checkConfig, denyWithoutTls, listing } from './shared.js';

export interface PrivateBucketConfig {
  /** True if absent. */
  versioned?: boolean;
  /** Encrypts with this KMS key, not with S3's own. */
  kmsKeyId?: TextValue;
  /** Merged over the bucket's properties. */
  properties?: Properties<'AWS::S3::Bucket'>;
}

export interface PrivateBucket {
  /** The bucket. */
  main: ResourceNode<'AWS::S3::Bucket'>;
  bucket: ResourceNode<'AWS::S3::Bucket'>;
  policy: ResourceNode<'AWS::S3::BucketPolicy'>;
}

export const privateBucket = dynamic(
  'private_bucket',
  { description: 'An encrypted bucket that blocks public access and needs TLS' },
  listing((t, name, config: PrivateBucketConfig): PrivateBucket => {
    checkConfig(config, [], ['versioned', 'kmsKeyId', 'properties']);
    const { versioned = true, kmsKeyId, properties = {} } = config;
    const encryption = kmsKeyId
      ? { serverSideEncryptionByDefault: { sseAlgorithm: 'aws:kms', kmsMasterKeyId: kmsKeyId }, bucketKeyEnabled: true }
      : { serverSideEncryptionByDefault: { sseAlgorithm: 'AES256' } };
    const bucket = t.dynamic('s3_bucket', name, {
      bucketEncryption: { serverSideEncryptionConfiguration: [encryption] },
      publicAccessBlockConfiguration: {
        blockPublicAcls: true,
        blockPublicPolicy: true,
        ignorePublicAcls: true,
        restrictPublicBuckets: true,
      },
      ownershipControls: { rules: [{ objectOwnership: 'BucketOwnerEnforced' }] },
      versioningConfiguration: versioned ? { status: 'Enabled' } : undefined,
    });
    bucket.properties(properties);
    const arn = t.attr(bucket, 'arn');
    const policy = t.dynamic('s3_bucket_policy', name, {
      bucket: t.ref(bucket),
      policyDocument: denyWithoutTls('s3:*', [arn, t.str`${arn}/*`]),
    });
    return { main: bucket, bucket, policy };
  }),
);
