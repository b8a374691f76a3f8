import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { createMockServer } from 'tokenlatch/testing'
import { expect, it, onTestFinished, vi } from 'vitest'

it('can take the place of the global fetch, under another wrapper too', async () => {
  const apiUrl = 'https://api.test'
  const server = createMockServer({ dialect: 'dualToken', apiUrl })
  const session = createSession({ platform: browser(), apiUrl, backend: dualToken() })
  onTestFinished(() => (session.dispose(), vi.unstubAllGlobals()))
  vi.stubGlobal('fetch', server.fetch)
  const authFetch = createFetch(session)
  vi.stubGlobal('fetch', (...args) => authFetch(...args))

  await session.signIn(server.login())
  server.expire()
  expect((await fetch(`${apiUrl}/orders`)).status).toBe(200)
  expect(server.requests.map(({ kind, outcome }) => `${kind} ${outcome}`)).toEqual([
    'api expired',
    'refresh ok',
    'api ok',
  ])
})
