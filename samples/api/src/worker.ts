import { DynamoDBClient, UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import type { SQSEvent } from 'aws-lambda';

const dynamodb = new DynamoDBClient();

/** Marks each queued order as done. A message that keeps failing goes to the dead-letter queue, which raises an alarm. */
export async function handler(event: SQSEvent): Promise<void> {
  for (const { body: id } of event.Records) {
    await dynamodb.send(
      new UpdateItemCommand({
        TableName: process.env.TABLE,
        Key: { id: { S: id } },
        UpdateExpression: 'SET stage = :stage',
        ExpressionAttributeValues: { ':stage': { S: 'done' } },
      }),
    );
  }
}
