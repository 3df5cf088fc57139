import { type Json, own } from '../../../../support/values.js';

const EXECUTIONS = 'states:execution:<Name>:*';
const SYNC_RULE = 'events:rule/StepFunctionsGetEventsForStepFunctionsExecutionRule';

/** What a connector lets a role do, as `allowances` reads it: by the kinds of both ends, or else by the destination's. */
const ACCESS: Record<string, { Read?: string; Write?: string }> = {
  Bucket: {
    Read: `s3:GetObject GetObjectAcl GetObjectLegalHold GetObjectRetention GetObjectTorrent GetObjectVersion
      GetObjectVersionAcl GetObjectVersionForReplication GetObjectVersionTorrent ListBucket ListBucketMultipartUploads
      ListBucketVersions ListMultipartUploadParts on <Arn> <Arn>/*`,
    Write: `s3:AbortMultipartUpload DeleteObject DeleteObjectVersion PutObject PutObjectLegalHold PutObjectRetention
      RestoreObject on <Arn> <Arn>/*`,
  },
  EventBus: { Write: 'events:PutEvents on <Arn>' },
  Function: { Write: 'lambda:InvokeAsync InvokeFunction on <Arn>' },
  PlaceIndex: {
    Read: `geo:DescribePlaceIndex GetPlace SearchPlaceIndexForPosition SearchPlaceIndexForSuggestions
      SearchPlaceIndexForText on <Arn>`,
  },
  Queue: {
    Read: 'sqs:ReceiveMessage GetQueueAttributes on <Arn>',
    Write: 'sqs:DeleteMessage SendMessage ChangeMessageVisibility PurgeQueue on <Arn>',
  },
  StateMachine: {
    Read: `states:DescribeStateMachine ListExecutions on <Arn>;
      states:DescribeExecution DescribeStateMachineForExecution GetExecutionHistory on ${EXECUTIONS}`,
    Write: `states:StartExecution StartSyncExecution on <Arn>; states:StopExecution on ${EXECUTIONS}`,
  },
  Table: {
    Read: 'dynamodb:GetItem Query Scan BatchGetItem ConditionCheckItem PartiQLSelect on <Arn> <Arn>/index/*',
    Write: `dynamodb:PutItem UpdateItem DeleteItem BatchWriteItem PartiQLDelete PartiQLInsert PartiQLUpdate
      on <Arn> <Arn>/index/*`,
  },
  Topic: { Write: 'sns:Publish on <Arn>' },
  'DataSource Function': { Write: 'lambda:InvokeAsync InvokeFunction on <Arn> <Arn>:*' },
  'Queue Function': { Read: 'sqs:ReceiveMessage GetQueueAttributes on <Arn>', Write: 'sqs:DeleteMessage on <Arn>' },
  'Rule StateMachine': { Write: 'states:StartExecution on <Arn>' },
  'StateMachine Queue': { Write: 'sqs:SendMessage on <Arn>' },
  'StateMachine StateMachine': {
    Read: `states:DescribeExecution on ${EXECUTIONS}; events:DescribeRule on ${SYNC_RULE}`,
    Write: `states:StartExecution on <Arn>; states:StopExecution on ${EXECUTIONS};
      events:PutTargets PutRule on ${SYNC_RULE}`,
  },
  'Table Function': { Read: 'dynamodb:DescribeStream GetRecords GetShardIterator ListStreams on <Arn>/stream/*' },
};

export function connectorStatements(from: string, to: string, permissions: readonly Json[]): string[] {
  const access = own(ACCESS, `${from} ${to}`) ?? own(ACCESS, to) ?? {};
  return Object.entries(access).flatMap(([permission, text]) => (permissions.includes(permission) ? text : []));
}
