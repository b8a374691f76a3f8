import { QueryClient } from '@tanstack/react-query'
import { createSession } from 'tokenlatch'
import { defineBackend } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { syncProfile } from 'tokenlatch/profile'
import { connectQueryClient } from 'tokenlatch/query'

/** Undefined between the login and the answer from /me. */
type User = { name: string } | undefined

export const session = createSession<User>({
  platform: browser(),
  apiUrl: '/api',
  backend: defineBackend({ refresh: '/auth/refresh', logout: '/auth/logout' }),
  publicPaths: ['/auth/login'],
  loginUrl: '/login',
})

declare module 'tokenlatch/react' {
  interface Register {
    session: typeof session
    roles: 'admin' | 'viewer'
  }
}

const send = createFetch(session)

/** A GET, or with `json` a POST. */
export async function api<Body>(path: string, json?: object): Promise<Body> {
  const post = json && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(json) }
  const response = await send(session.apiUrl + path, post)
  const body = await response.json()
  if (!response.ok) throw new Error(body.message)
  return body
}

export const profile = syncProfile(session, () => api('/me'))

export const queryClient = new QueryClient()
connectQueryClient(queryClient, session)
