import { dynamic, type NumberValue, type Properties, type ResourceNode } from 'sparkleformation';
import { checkConfig, denyWithoutTls, listing } from './shared.js';

const FOURTEEN_DAYS = 14 * 24 * 60 * 60;

export interface ReliableQueueConfig {
  /** How often a message is received before it moves to the dead-letter queue; 5 if absent. */
  tries?: NumberValue;
  fifo?: boolean;
  /** Merged over the main queue's properties. */
  properties?: Properties<'AWS::SQS::Queue'>;
}

export interface ReliableQueue {
  /** The queue. */
  main: ResourceNode<'AWS::SQS::Queue'>;
  queue: ResourceNode<'AWS::SQS::Queue'>;
  deadLetters: ResourceNode<'AWS::SQS::Queue'>;
  /** A queue has one policy: append to this one's statements to let others send. */
  policy: ResourceNode<'AWS::SQS::QueueInlinePolicy'>;
  deadLettersPolicy: ResourceNode<'AWS::SQS::QueueInlinePolicy'>;
}

export const reliableQueue = dynamic(
  'reliable_queue',
  { description: 'An encrypted queue that needs TLS, with its dead-letter queue' },
  listing((t, name, config: ReliableQueueConfig): ReliableQueue => {
    checkConfig(config, [], ['tries', 'fifo', 'properties']);
    const { tries = 5, properties = {}, fifo = properties.fifoQueue } = config;
    // The two must be of one kind, and CloudFormation refuses FifoQueue: false.
    const common = { sqsManagedSseEnabled: true, fifoQueue: fifo || undefined };
    const deadLetters = t.dynamic('sqs_queue', `${name}_dead`, { ...common, messageRetentionPeriod: FOURTEEN_DAYS });
    const queue = t.dynamic('sqs_queue', name, {
      ...common,
      redrivePolicy: { deadLetterTargetArn: t.attr(deadLetters, 'arn'), maxReceiveCount: tries },
    });
    queue.properties(properties);
    // A queue has one kind of encryption at a time.
    if (t.has(queue.properties.kmsMasterKeyId)) delete queue.properties.sqsManagedSseEnabled;

    const needTls = (id: string, target: ReliableQueue['queue']): ReliableQueue['policy'] =>
      t.dynamic('sqs_queue_inline_policy', id, {
        queue: t.ref(target),
        policyDocument: denyWithoutTls('sqs:*', t.attr(target, 'arn')),
      });
    const deadLettersPolicy = needTls(`${name}_dead`, deadLetters);
    return { main: queue, queue, deadLetters, policy: needTls(name, queue), deadLettersPolicy };
  }),
);
