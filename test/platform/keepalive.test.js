// @vitest-environment happy-dom
import { createSession } from 'tokenlatch'
import { browser, withRefreshWorker } from 'tokenlatch/browser'
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { outcomeOf, useFakeTime } from '../support/fake-time.js'

const fetch = vi.fn()

beforeEach(() => {
  useFakeTime()
  localStorage.clear()
  vi.stubGlobal('fetch', fetch.mockReset())
  fetch.mockImplementation(async () => new Response('{"accessToken":"a2"}'))
  return () => vi.useRealTimers().unstubAllGlobals()
})

async function refreshWith(json) {
  const call = async ({ send }) => (await send({ url: '/call', json })).body
  const platform = { ...browser(), tabs: undefined }
  const session = createSession({ platform, apiUrl: '/api', backend: { refresh: call, signOut: call } })
  onTestFinished(session.dispose)
  await session.signIn({ accessToken: 'a1', refreshToken: 'r1' })
  expect((await outcomeOf(session.refresh(), 1000)).error).toBeUndefined()
  return session
}

const keepalives = () => fetch.mock.calls.map(([, { keepalive }]) => !!keepalive)

it('refreshes with keepalive, and signs out without', async () => {
  await outcomeOf((await refreshWith({})).signOut())
  expect(keepalives()).toEqual([true, false])
})

it('retries without it, where the engine refuses the call', async () => {
  fetch.mockRejectedValueOnce(new TypeError('Failed to fetch'))
  await refreshWith({})
  expect(keepalives()).toEqual([true, false])
})

it('does not ask for it with a body that is over the quota', async () => {
  await refreshWith({ padding: 'x'.repeat(70_000) })
  expect(keepalives()).toEqual([false])
})

it.each([
  [() => withRefreshWorker('/worker.js'), 'takes a platform first'],
  [() => withRefreshWorker(browser, '/worker.js'), 'takes a platform first'],
  [() => withRefreshWorker(browser()), 'takes the URL of tokenlatch/refresh-worker.js'],
  [() => withRefreshWorker(browser(), { default: '/worker.js' }), 'takes the URL of tokenlatch/refresh-worker.js'],
])('names what is wrong with the arguments of withRefreshWorker: %#', (call, message) => {
  expect(call).toThrow(message)
})
