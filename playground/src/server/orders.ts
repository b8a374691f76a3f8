import type { MockRoute } from 'tokenlatch/testing'

export interface Order {
  id: number
  item: string
}

const KEY = 'playground.orders'
const FIRST_ORDERS: Order[] = [
  { id: 1, item: 'Brass latch' },
  { id: 2, item: 'Door hinge, 2 pcs' },
]

function read(): Order[] {
  try {
    const orders: unknown = JSON.parse(localStorage.getItem(KEY) ?? '')
    return Array.isArray(orders) ? orders : FIRST_ORDERS
  } catch {
    return FIRST_ORDERS
  }
}

function write(orders: Order[]): Order[] {
  localStorage.setItem(KEY, JSON.stringify(orders))
  return orders
}

function add(item: string): Order[] {
  const orders = read()
  return write([...orders, { id: (orders.at(-1)?.id ?? 0) + 1, item }])
}

/** Each answers with the whole list. */
export const ORDER_ROUTES: Record<string, MockRoute> = {
  'GET /orders': { permission: 'order.read', reply: read },
  'POST /orders': { permission: 'order.add', reply: ({ body }) => add((body as Order).item) },
  'DELETE /orders/*': {
    permission: 'order.delete',
    reply: ({ path }) => write(read().filter(({ id }) => path !== `/orders/${id}`)),
  },
}
