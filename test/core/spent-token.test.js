// A refresh whose reply looks like success, but gives no grant.
import { inspect } from 'node:util'
import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle, sleepDevice, track } from '../support/fake-time.js'
import { GRANT, open, refuseFirst } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const TTL = 600_000
const SUCCESS = { status: 200, headers: {}, body: 'jwt=new-secret' }

const renew = ({ refreshToken, send }) => send({ url: '/renew', json: { refreshToken } })
const misreading = { refresh: async (context) => JSON.parse((await renew(context)).body) }

async function signedIn({ backend = misreading, send = vi.fn(async () => SUCCESS), ...options } = {}) {
  const platform = fakePlatform({ send })
  const reload = () => open({ platform, backend, ...options })
  const app = reload()
  await settle()
  send.mockClear()
  await app.session.signIn({ ...GRANT, accessTtlMs: TTL })
  return { ...app, send, reload }
}

it.each([
  ['refused', () => {}],
  ['expired', () => sleepDevice(TTL)],
])('ends a session whose token is %s, and reports the cause but no token', async (_, prepare) => {
  const app = await signedIn()
  prepare()
  const { error } = await outcomeOf(app.request(refuseFirst))
  expect(error).toMatchObject({ code: 'AUTH_INVALID', reason: 'unreadable' })
  expect([app.send.mock.calls.length, app.status(), app.platform.navigations.length]).toEqual([1, 'signedOut', 1])
  expect(app.platform.reported.map(String)).toEqual([expect.stringMatching(/looked like success.*jwt.*SyntaxError/)])
  expect(inspect([error, app.platform.reported, app.events()], { depth: 9 })).not.toMatch(/secret|access-1|refresh-1/)
})

it('does not report a bare token as the name of a field', async () => {
  const app = await signedIn({ send: vi.fn(async () => ({ ...SUCCESS, body: 'secret==' })) })
  await outcomeOf(app.request(refuseFirst))
  expect(app.platform.reported.map(String)).toEqual([expect.not.stringContaining('secret')])
})

it.each([undefined, 'refresh'])('lets a live token serve out its time, with cookie: %s', async (cookie) => {
  const app = await signedIn({ backend: { ...misreading, cookie } })
  sleepDevice(TTL - 50_000)
  await app.request()
  await advance(40_000)
  app.session.dispose()
  const reloaded = app.reload()
  expect([await reloaded.request(), await reloaded.session.getToken()]).toEqual([200, 'access-1'])
  await advance(10_000)
  expect([app.send.mock.calls.length, app.events('refreshed'), reloaded.status()]).toEqual([1, [], 'signedOut'])
})

it('tells a caller who asked for a new token that none came', async () => {
  const [one, other] = [await signedIn(), await signedIn()]
  await expect(one.session.refresh()).rejects.toMatchObject({ code: 'REFRESH_FAILED', reason: 'unreadable' })
  expect(await other.session.getToken({ rejected: 'access-1' })).toBeNull()
  expect([one.status(), other.status()]).toEqual(['signedIn', 'signedIn'])
  expect((await outcomeOf(one.request(refuseFirst))).error.code).toBe('AUTH_INVALID')
  expect(one.send).toHaveBeenCalledOnce()
})

it('keeps a tab that waits for its turn from sending the token', async () => {
  const reply = deferred()
  const send = vi.fn(() => reply.promise)
  const { openTab, deliver } = createTabs({ backend: misreading })
  const tabs = [openTab(), openTab()]
  for (const { platform } of tabs) platform.send = send
  await tabs[0].session.signIn({ ...GRANT, accessTtlMs: TTL })
  deliver()
  sleepDevice(TTL - 50_000)
  for (const tab of tabs) await tab.request()
  await settle()
  reply.resolve(SUCCESS)
  await advance(20_000)
  expect([await tabs[1].request(), tabs[1].events('refreshed')]).toEqual([200, []])
  await settle()
  expect(send).toHaveBeenCalledOnce()
})

it('drops the token when the reply comes after the timeout', async () => {
  const reply = deferred()
  const app = await signedIn({ send: vi.fn(() => reply.promise) })
  await outcomeOf(app.request(refuseFirst), 15_000)
  reply.resolve(SUCCESS)
  await advance(60_000)
  expect([app.status(), app.send.mock.calls.length]).toEqual(['signedOut', 1])
})

it.each([
  ['refused', () => {}],
  ['expired', () => sleepDevice(TTL)],
])('drops it while reauthenticate is asked, and then resumes a request whose token was %s', async (_, prepare) => {
  const dialog = deferred()
  const app = await signedIn({ reauthenticate: Object.assign(() => dialog.promise, { sameUser: true }) })
  prepare()
  const request = track(app.request(refuseFirst))
  await advance(1000)
  expect(app.storage.text()).not.toContain('refresh-1')
  dialog.resolve({ accessToken: 'access-2', refreshToken: 'refresh-2' })
  await settle()
  expect([request.value, app.stored().refreshSpent]).toEqual([200, undefined])
})

const offline = () => Promise.reject(new TypeError('Failed to fetch'))

it.each([
  ['fails in a later call', (context) => renew(context).then(() => context.send({ url: '/offline' })), 'AUTH_INVALID'],
  ['fails after an earlier call', ({ send }) => send({ url: '/csrf' }).then(offline), 'REFRESH_FAILED'],
  ['uses its own client, and gives its reply', async () => ({ access_token: 'new' }), 'AUTH_INVALID'],
  ['uses its own client, and gives no token', async ({ refreshToken }) => ({ refreshToken }), 'REFRESH_FAILED'],
  [
    "throws its client's error for a 200",
    () => Promise.reject({ response: { status: 200, data: '{' } }),
    'AUTH_INVALID',
  ],
])('judges a refresh that %s', async (_, refresh, code) => {
  const send = vi.fn(async ({ url }) => (url.endsWith('/offline') ? offline() : { ...SUCCESS, body: '{"a":1}' }))
  const app = await signedIn({ backend: { refresh }, send })
  expect((await outcomeOf(app.request(refuseFirst), 2000)).error.code).toBe(code)
})
