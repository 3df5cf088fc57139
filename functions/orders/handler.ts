import { parseOrder, totalCents } from './order.js';

interface QueueEvent {
  readonly Records: readonly { readonly messageId: string; readonly body: string }[];
}

interface BatchResult {
  readonly batchItemFailures: { itemIdentifier: string }[];
}

/** Logs the total of each order. A message that is no order goes back to the queue, and in the end to its dead letters. */
export async function handler({ Records }: QueueEvent): Promise<BatchResult> {
  const batchItemFailures: BatchResult['batchItemFailures'] = [];
  for (const { messageId, body } of Records) {
    try {
      const order = parseOrder(body);
      console.log(JSON.stringify({ order: order.id, cents: totalCents(order) }));
    } catch (error) {
      console.error(JSON.stringify({ messageId, error: String(error) }));
      batchItemFailures.push({ itemIdentifier: messageId });
    }
  }
  return { batchItemFailures };
}
