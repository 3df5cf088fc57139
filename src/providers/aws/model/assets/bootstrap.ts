import type { AssetSupport } from '../../../contract/assets.js';

const BUCKET_ARN = { 'Fn::GetAtt': ['Bucket', 'Arn'] };

/** CloudFormation names the bucket, since a name that can be guessed could be taken by another account first. */
export const BOOTSTRAP: NonNullable<AssetSupport['bootstrap']> = {
  stackName: 'sfn-bootstrap',
  bucketOutput: 'BucketName',
  template: {
    AWSTemplateFormatVersion: '2010-09-09',
    Description: 'The bucket that sfn uploads assets and nested templates to',
    Resources: {
      Bucket: {
        Type: 'AWS::S3::Bucket',
        // Deployed stacks read their old files when they roll back.
        DeletionPolicy: 'RetainExceptOnCreate',
        UpdateReplacePolicy: 'Retain',
        Properties: {
          BucketEncryption: {
            ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
          },
          PublicAccessBlockConfiguration: {
            BlockPublicAcls: true,
            BlockPublicPolicy: true,
            IgnorePublicAcls: true,
            RestrictPublicBuckets: true,
          },
          OwnershipControls: { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] },
          VersioningConfiguration: { Status: 'Enabled' },
          LifecycleConfiguration: {
            Rules: [
              {
                Id: 'RemoveLeftovers',
                Status: 'Enabled',
                AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 },
                NoncurrentVersionExpiration: { NoncurrentDays: 30 },
              },
            ],
          },
        },
      },
      BucketPolicy: {
        Type: 'AWS::S3::BucketPolicy',
        Properties: {
          Bucket: { Ref: 'Bucket' },
          PolicyDocument: {
            Version: '2012-10-17',
            Statement: [
              {
                Sid: 'RequireTls',
                Effect: 'Deny',
                Principal: '*',
                Action: 's3:*',
                Resource: [BUCKET_ARN, { 'Fn::Join': ['', [BUCKET_ARN, '/*']] }],
                Condition: { Bool: { 'aws:SecureTransport': 'false' } },
              },
            ],
          },
        },
      },
    },
    Outputs: { BucketName: { Description: 'The bucket that is used where none is named', Value: { Ref: 'Bucket' } } },
  },
};
