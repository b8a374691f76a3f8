import { backend } from 'manual:servers.md#better-auth'
import { createSession } from 'tokenlatch'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'

const publicPaths = ['/auth/sign-in/**']
const session = createSession({ platform: browser(), apiUrl: '/api', backend, loginUrl: '/login', publicPaths })
const api = createFetch(session)

async function logIn(init) {
  const body = await (await api('/api/auth/sign-in/email', init)).json()
  await session.signIn(body)
  return body
}

Object.assign(window, { session, api, logIn })
