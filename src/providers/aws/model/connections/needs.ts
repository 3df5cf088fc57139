import { memoized } from '../../../../support/memo.js';
// What each access and each trigger needs. `t.grant` and `t.trigger` write from this data, and checks compare with it.
// Users' roles get these lists, so an action that is added here must be named in the changelog.

/** The actions of one access. None has a wildcard. */
export interface Access {
  readonly actions: readonly string[];
  /** What follows the resource's ARN in each ARN that the actions apply to. Just the ARN, if absent. */
  readonly on?: readonly string[];
  /** The actions on the key that encrypts the resource. */
  readonly onKey?: readonly string[];
}

/** Resources that are used alike. */
export interface ResourceKind {
  readonly types: readonly string[];
  /** What `Ref` gives, and so what the variable of `env` holds, unless `envIsArn`. */
  readonly ref: 'name' | 'url' | 'arn';
  readonly envIsArn?: true;
  /** The paths from its properties to its key. `*` is any item of a list. */
  readonly keyPaths?: readonly string[];
  readonly access: Readonly<Record<string, Access>>;
}

export const INDEXES = '/index/*';
const DECRYPT = ['kms:Decrypt'];
/** These services also decrypt a new data key, to check it or to join the parts of an upload. */
const PRODUCE = ['kms:Decrypt', 'kms:GenerateDataKey'];

const on = (service: string, names: string): string[] => names.split(' ').map((name) => `${service}:${name}`);

export const KINDS = {
  bucket: {
    types: ['AWS::S3::Bucket'],
    ref: 'name',
    keyPaths: ['BucketEncryption.ServerSideEncryptionConfiguration.*.ServerSideEncryptionByDefault.KMSMasterKeyID'],
    access: {
      read: {
        actions: on('s3', 'GetObject GetObjectVersion GetObjectTagging ListBucket GetBucketLocation'),
        on: ['', '/*'],
        onKey: DECRYPT,
      },
      write: { actions: on('s3', 'PutObject PutObjectTagging AbortMultipartUpload'), on: ['/*'], onKey: PRODUCE },
      delete: { actions: on('s3', 'DeleteObject'), on: ['/*'] },
    },
  },
  table: {
    types: ['AWS::DynamoDB::Table', 'AWS::DynamoDB::GlobalTable', 'AWS::Serverless::SimpleTable'],
    ref: 'name',
    keyPaths: ['SSESpecification.KMSMasterKeyId', 'Replicas.*.SSESpecification.KMSMasterKeyId'],
    access: {
      read: {
        actions: on('dynamodb', 'GetItem BatchGetItem Query Scan ConditionCheckItem DescribeTable'),
        on: ['', INDEXES],
        onKey: DECRYPT,
      },
      write: {
        actions: on('dynamodb', 'PutItem UpdateItem BatchWriteItem DescribeTable'),
        onKey: [...PRODUCE, 'kms:Encrypt'],
      },
      delete: { actions: on('dynamodb', 'DeleteItem DescribeTable'), onKey: DECRYPT },
    },
  },
  queue: {
    types: ['AWS::SQS::Queue'],
    ref: 'url',
    keyPaths: ['KmsMasterKeyId'],
    access: {
      send: { actions: on('sqs', 'SendMessage GetQueueAttributes GetQueueUrl'), onKey: PRODUCE },
      receive: {
        actions: on('sqs', 'ReceiveMessage DeleteMessage ChangeMessageVisibility GetQueueAttributes GetQueueUrl'),
        onKey: DECRYPT,
      },
    },
  },
  topic: {
    types: ['AWS::SNS::Topic'],
    ref: 'arn',
    keyPaths: ['KmsMasterKeyId'],
    access: { send: { actions: on('sns', 'Publish'), onKey: PRODUCE } },
  },
  bus: {
    types: ['AWS::Events::EventBus'],
    ref: 'name',
    envIsArn: true,
    access: { send: { actions: on('events', 'PutEvents') } },
  },
  stream: {
    types: ['AWS::Kinesis::Stream'],
    ref: 'name',
    keyPaths: ['StreamEncryption.KeyId'],
    access: {
      read: {
        actions: on('kinesis', 'GetRecords GetShardIterator ListShards DescribeStream DescribeStreamSummary'),
        onKey: DECRYPT,
      },
      write: { actions: on('kinesis', 'PutRecord PutRecords ListShards'), onKey: ['kms:GenerateDataKey'] },
    },
  },
  secret: {
    types: ['AWS::SecretsManager::Secret'],
    ref: 'arn',
    keyPaths: ['KmsKeyId'],
    access: { read: { actions: on('secretsmanager', 'GetSecretValue DescribeSecret'), onKey: DECRYPT } },
  },
  parameter: {
    types: ['AWS::SSM::Parameter'],
    ref: 'name',
    access: { read: { actions: on('ssm', 'GetParameter GetParameters'), onKey: DECRYPT } },
  },
  key: {
    types: ['AWS::KMS::Key', 'AWS::KMS::ReplicaKey'],
    ref: 'name',
    envIsArn: true,
    access: {
      encrypt: { actions: on('kms', 'Encrypt GenerateDataKey GenerateDataKeyWithoutPlaintext ReEncryptTo') },
      decrypt: { actions: DECRYPT },
    },
  },
  function: {
    types: ['AWS::Lambda::Function', 'AWS::Serverless::Function'],
    ref: 'name',
    envIsArn: true,
    // The second ARN is for its versions and aliases.
    access: { invoke: { actions: on('lambda', 'InvokeFunction'), on: ['', ':*'] } },
  },
  machine: {
    types: ['AWS::StepFunctions::StateMachine', 'AWS::Serverless::StateMachine'],
    ref: 'arn',
    access: { invoke: { actions: on('states', 'StartExecution StartSyncExecution') } },
  },
} as const satisfies Record<string, ResourceKind>;

export type KindName = keyof typeof KINDS;

/** What runs as a role, with the path from its properties to that role. */
export const ROLE_PATHS = {
  'AWS::Lambda::Function': 'Role',
  'AWS::Serverless::Function': 'Role',
  'AWS::ECS::TaskDefinition': 'TaskRoleArn',
  'AWS::StepFunctions::StateMachine': 'RoleArn',
  'AWS::Serverless::StateMachine': 'Role',
  'AWS::IAM::InstanceProfile': 'Roles.*',
} as const;

/** The sources that Lambda polls, with what the function's role needs on the queue or stream. */
export const POLLED = {
  // Lambda refuses a mapping whose role lacks one of `required`.
  queue: { ...KINDS.queue.access.receive, required: on('sqs', 'ReceiveMessage DeleteMessage GetQueueAttributes') },
  stream: {
    actions: [...KINDS.stream.access.read.actions, 'kinesis:ListStreams'],
    onKey: DECRYPT,
    required: on('kinesis', 'GetRecords GetShardIterator'),
  },
  table: {
    actions: on('dynamodb', 'GetRecords GetShardIterator DescribeStream ListStreams'),
    onKey: DECRYPT,
    required: on('dynamodb', 'GetRecords GetShardIterator DescribeStream'),
  },
} as const satisfies Record<string, Access & { required: readonly string[] }>;

/** The sources whose service delivers to the target. A `rule` is a schedule or an event pattern. */
export const PUSHED = {
  topic: { principal: 'sns.amazonaws.com', to: ['function', 'queue'] },
  bucket: { principal: 's3.amazonaws.com', to: ['function', 'queue'] },
  rule: { principal: 'events.amazonaws.com', to: ['function', 'queue', 'machine'] },
} as const;

/** What that service needs: in the policy of a function or a queue, and in a role for a state machine. */
export const DELIVERY = {
  function: { action: 'lambda:InvokeFunction' },
  queue: { action: 'sqs:SendMessage', onKey: PRODUCE },
  machine: { action: 'states:StartExecution' },
} as const;

export const kindOf: (type: string) => KindName | undefined = memoized((type) =>
  (Object.keys(KINDS) as KindName[]).find((kind) => (KINDS[kind] as ResourceKind).types.includes(type)),
);
