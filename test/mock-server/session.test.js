import { createSession } from 'tokenlatch'
import { oauth2 } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { expect, it, onTestFinished, vi } from 'vitest'
import { API, start } from './wire.js'

it('serves a real session as the global fetch, on fake timers', async () => {
  const { server, outcomes } = start('oauth2', { accessTtlMs: 60_000 })
  vi.useFakeTimers()
  vi.stubGlobal('fetch', server.fetch)
  const backend = oauth2({ refreshUrl: server.urls.refresh, clientId: 'app' })
  const session = createSession({ platform: browser(), apiUrl: API, backend })
  onTestFinished(() => {
    session.dispose()
    vi.useRealTimers().unstubAllGlobals()
  })
  await session.signIn(server.login())
  await vi.advanceTimersByTimeAsync(60_000)
  server.fail('refresh', { status: 503, headers: { 'retry-after': '2' } })
  const reply = createFetch(session)(`${API}/orders`)
  await vi.advanceTimersByTimeAsync(5000)
  expect((await (await reply).json()).user.username).toBe('admin')
  expect(outcomes()).toEqual(['failed', 'ok', 'ok'])
})
