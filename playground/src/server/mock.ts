import { createMockServer, type MockRequest, type MockServer } from 'tokenlatch/testing'
import { loginUrlOf, type Choices } from '../setup/choices'
import { API_URL, DIALECTS } from '../setup/dialects'
import { ORDER_ROUTES } from './orders'

const USERS = {
  admin: { roles: ['admin'], permissions: ['order.*', 'user.*'] },
  viewer: { roles: ['viewer'], permissions: ['order.read'] },
}

export type Users = typeof USERS

/** The shop's server. Its state is in localStorage, so that reloads and other tabs meet the same server. */
export function createServer(choices: Choices, onRequest: (request: MockRequest) => void): MockServer {
  const { dialect } = choices
  const options = {
    apiUrl: API_URL,
    accessTtlMs: DIALECTS[dialect].accessTtlMs,
    users: USERS,
    routes: {
      ...ORDER_ROUTES,
      'GET /users': { permission: 'user.list', reply: () => USERS },
      'GET /vault/*': { permission: 'vault.open' },
    },
    storage: localStorage,
    onRequest,
  }
  if (dialect !== 'casGateway') return createMockServer({ dialect, ...options })
  // There is no CAS page here, so the gateway names the app's own login page, and the way back from it.
  const loginUrl = (): string => `${location.origin}${loginUrlOf(choices)}?service=${encodeURIComponent(location.href)}`
  return createMockServer({ dialect, ...options, loginUrl })
}
