import { randomUUID } from 'node:crypto';
import { DynamoDBClient, GetItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import type { APIGatewayProxyEventV2, APIGatewayProxyResultV2 } from 'aws-lambda';

const { TABLE, QUEUE } = process.env;
const dynamodb = new DynamoDBClient();
const sqs = new SQSClient();

export async function handler(event: APIGatewayProxyEventV2): Promise<APIGatewayProxyResultV2> {
  const id = event.pathParameters?.id;
  return id === undefined ? createOrder() : readOrder(id);
}

/** Stores a new order, and queues it for the worker. */
async function createOrder(): Promise<APIGatewayProxyResultV2> {
  const id = randomUUID();
  await dynamodb.send(new PutItemCommand({ TableName: TABLE, Item: { id: { S: id }, stage: { S: 'received' } } }));
  await sqs.send(new SendMessageCommand({ QueueUrl: QUEUE, MessageBody: id }));
  return reply(201, { id, stage: 'received' });
}

async function readOrder(id: string): Promise<APIGatewayProxyResultV2> {
  const { Item } = await dynamodb.send(new GetItemCommand({ TableName: TABLE, Key: { id: { S: id } } }));
  return Item ? reply(200, { id, stage: Item.stage?.S }) : reply(404, { message: 'no such order' });
}

function reply(statusCode: number, body: object): APIGatewayProxyResultV2 {
  return { statusCode, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
}
