export interface Order {
  readonly id: string;
  readonly items: readonly { readonly quantity: number; readonly cents: number }[];
}

/** Reads a message's body, and throws if it is not an order. */
export function parseOrder(body: string): Order {
  const order = JSON.parse(body) as Partial<Order> | null;
  if (typeof order?.id !== 'string' || !Array.isArray(order.items)) throw new Error('an order needs an id and items');
  const isWhole = order.items.every((item) => Number.isInteger(item?.quantity) && Number.isInteger(item?.cents));
  if (!isWhole) throw new Error(`an item of order ${order.id} lacks its quantity or price`);
  return order as Order;
}

export function totalCents({ items }: Order): number {
  return items.reduce((sum, { quantity, cents }) => sum + quantity * cents, 0);
}
