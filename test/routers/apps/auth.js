// The session of each app here. The test's page has set `window.setUp`.
import { createSession } from 'tokenlatch'
import { defineBackend } from 'tokenlatch/backends'
import { browser, indexedDbStorage } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'

export const { base = '', isHash, ...setUp } = window.setUp

export function makeSession(options) {
  const session = createSession({
    platform: browser(),
    storage: setUp.hasSlowStorage ? indexedDbStorage() : undefined,
    apiUrl: '/api',
    backend: defineBackend({ refresh: '/auth/refresh', logout: '/auth/logout' }),
    loginUrl: setUp.loginUrl ?? (isHash ? '#/login' : `${base}/login`),
    ...options,
  })
  const send = createFetch(session)
  /** Gives the name of the user whom the server took the request for. */
  const get = async (path, init) => (await (await send(`/api${path}`, init)).json()).user?.username ?? 'guest'
  return Object.assign(window, { session, get })
}
