import { createFetch } from 'tokenlatch/fetch'

/** A first page, which asks for data at once. */
export function showOrders(session) {
  async function loadOrders() {
    try {
      await createFetch(session)(`${session.apiUrl}/orders`)
      document.title = 'served'
    } catch (error) {
      return error.code
    }
  }
  Object.assign(window, { loadOrders })
  void loadOrders()
}
