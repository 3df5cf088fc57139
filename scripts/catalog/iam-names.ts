// How the services and operations of AWS's API are named in IAM, where that differs.

/** By the name of the SDK's client or CloudFormation's service, without hyphens. */
export const PREFIXES: Readonly<Record<string, string>> = {
  apigatewaymanagementapi: 'execute-api',
  bedrockagentruntime: 'bedrock',
  bedrockruntime: 'bedrock',
  cloudwatchevents: 'events',
  cloudwatchlogs: 'logs',
  cognito: 'cognito-idp',
  cognitoidentityprovider: 'cognito-idp',
  dynamodbstreams: 'dynamodb',
  efs: 'elasticfilesystem',
  elb: 'elasticloadbalancing',
  eventbridge: 'events',
  iotdataplane: 'iot',
  sesv2: 'ses',
  sfn: 'states',
  stepfunctions: 'states',
  // The package lib-storage, which uploads in parts.
  storage: 's3',
};

/** Each operation, with the actions of which it needs at least one. The document client's commands are among them. */
const OPERATIONS = `
bedrock:Converse InvokeModel
bedrock:ConverseStream InvokeModelWithResponseStream
dynamodb:BatchExecuteStatement|ExecuteStatement|ExecuteTransaction PartiQLSelect PartiQLInsert PartiQLUpdate PartiQLDelete
dynamodb:BatchGet BatchGetItem
dynamodb:BatchWrite BatchWriteItem
dynamodb:Delete DeleteItem
dynamodb:Get|TransactGet|TransactGetItems GetItem
dynamodb:Put PutItem
dynamodb:TransactWrite|TransactWriteItems PutItem UpdateItem DeleteItem
dynamodb:Update UpdateItem
execute-api:DeleteConnection|GetConnection|PostToConnection ManageConnections
kms:ReEncrypt ReEncryptFrom
lambda:Invoke|InvokeWithResponseStream InvokeFunction
s3:CompleteMultipartUpload|CopyObject|CreateMultipartUpload|Upload|UploadPart|UploadPartCopy PutObject
s3:DeleteObject|DeleteObjects DeleteObject DeleteObjectVersion
s3:GetObject|GetObjectAttributes|HeadObject|SelectObjectContent GetObject GetObjectVersion
s3:HeadBucket|ListObjects|ListObjectsV2 ListBucket
s3:ListBuckets ListAllMyBuckets
s3:ListMultipartUploads ListBucketMultipartUploads
s3:ListObjectVersions ListBucketVersions
s3:ListParts ListMultipartUploadParts
ses:SendEmail SendEmail SendRawEmail SendTemplatedEmail
sns:PublishBatch Publish
sqs:ChangeMessageVisibilityBatch ChangeMessageVisibility
sqs:DeleteMessageBatch DeleteMessage
sqs:SendMessageBatch SendMessage`;

/** The actions of each operation, by `prefix:Operation`. */
export function readOperations(): [string, string[]][] {
  return OPERATIONS.trim()
    .split('\n')
    .flatMap((line) => {
      const [prefix, operations = '', ...names] = line.split(/[: ]/);
      return operations
        .split('|')
        .map((operation): [string, string[]] => [`${prefix}:${operation}`, names.map((name) => `${prefix}:${name}`)]);
    });
}
