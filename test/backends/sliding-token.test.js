import { slidingToken } from 'tokenlatch/backends'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { jwt, open } from '../support/sessions.js'
import { useFakeTime } from '../support/fake-time.js'
import { openApp, openPreset, runBlock, startServer } from '../support/manual-app.js'

const PAGE = 'servers.md'
const PHONE = '13800000001'
const minutes = (count) => vi.advanceTimersByTimeAsync(count * 60_000)

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

describe.each(['hmdp', 'profile'])("the manual's set-up, on a server in %s style", (style) => {
  async function signedIn() {
    const server = startServer('slidingToken', { style, routes: { '/shop/*': { access: 'optional' } } })
    const app = openPreset('slidingToken')
    const { data: code } = await app.get(`/user/code?phone=${PHONE}`, { method: 'POST' })
    await app.postLogin('/user/login', { phone: PHONE, code })
    return { server, app, code }
  }

  it.each(['/orders', '/shop/7'])('stays signed in by the use of %s', async (path) => {
    const { app } = await signedIn()
    for (let round = 0; round < 4; round++) {
      await minutes(29)
      expect((await app.get(path)).data.user.username).toBe('admin')
    }
    expect(app.status()).toBe('signedIn')
  })

  it('ends an idle session on time, and goes to login only for a route that needs it', async () => {
    const { app } = await signedIn()
    await minutes(10)
    await app.get()
    await vi.advanceTimersByTimeAsync(30 * 60_000 - 1)
    expect(app.status()).toBe('signedIn')
    await vi.advanceTimersByTimeAsync(1)
    expect([app.status(), (await app.get('/shop/7')).data.user, app.platform.navigations]).toEqual([
      'signedOut',
      null,
      [],
    ])
    await expect(app.get()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(app.platform.navigations).toHaveLength(1)
  })

  it('rejects a code that is spent, and keeps the session', async () => {
    const { app, code } = await signedIn()
    await expect(app.postLogin('/user/login', { phone: PHONE, code })).rejects.toThrow(/no access token.*errorMsg/)
    expect(app.status()).toBe('signedIn')
  })

  it('logs out on the server', async () => {
    const { server, app } = await signedIn()
    const headers = await app.session.getHeaders()
    await app.session.signOut()
    expect((await server.fetch(`${app.session.apiUrl}/orders`, { headers })).status).toBe(401)
  })
})

it("speaks RuoYi's shape, whose refusal settles a late stamp", async () => {
  const server = startServer('slidingToken', { style: 'ruoyi', urls: { logout: '/logout' } })
  const app = openApp(slidingToken({ prefix: 'Bearer', logoutUrl: '/logout' }))
  await app.session.signIn(server.login())
  await minutes(9)
  expect([(await app.get()).code, app.session.getState().user]).toEqual([200, undefined])
  await minutes(25)
  expect(app.status()).toBe('signedIn')
  await expect(app.get()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  await app.session.signIn(server.login())
  await app.session.signOut()
  expect(server.calls('logout')).toMatchObject([{ user: 'admin', outcome: 'ok' }])
})

describe('a token in a reply header', () => {
  async function signedIn() {
    const server = startServer('slidingToken', { prefix: 'Bearer', renewalHeader: 'x-new-token', renewAfterMs: 60_000 })
    const app = openApp(runBlock(PAGE, 'A new token in a response header').backend)
    await app.session.signIn(server.login())
    await minutes(2)
    return { server, app, first: await app.session.getToken() }
  }

  it('is stored without its prefix, and sent from then on, under the same sign-in', async () => {
    const { server, app, first } = await signedIn()
    await app.get()
    const second = await app.session.getToken()
    await app.get()
    expect(second).not.toBe(first)
    expect(server.requests.at(-1)).toMatchObject({ headers: { authorization: `Bearer ${second}` }, outcome: 'ok' })
    expect(app.platform.storage.text()).toContain(`"${second}`)
    expect([app.events('signedIn').length, app.events('refreshed').length]).toEqual([1, 1])
  })

  it.each([
    ['a later renewal', (app) => app.get()],
    ["another user's sign-in", (app, server) => app.session.signIn(server.login('viewer'))],
    ['a sign-out', (app) => app.session.signOut()],
  ])('is ignored if it arrives after %s', async (_, change) => {
    const { server, app, first } = await signedIn()
    const gate = server.hold('/slow', 'reply')
    const slow = app.get('/slow', { method: 'POST' })
    await gate.arrived
    await change(app, server)
    const current = await app.session.getToken()
    gate.release()
    await slow
    expect([current === first, await app.session.getToken()]).toEqual([false, current])
  })

  it.each([
    ['t2', 't2'],
    ['bearer  t2', 't2'],
    ['', undefined],
    ['Basic t2', undefined],
  ])('of %j gives %j', (value, token) => {
    expect(slidingToken({ prefix: 'Bearer', renewalHeader: 'X-T' }).readRenewal({ 'x-t': value })?.accessToken).toBe(
      token,
    )
  })
})

it.each([
  ['Bearer', 'Bearer t'],
  ['Bearer ', 'Bearer t'],
  ['', 't'],
])('sends the prefix %j as %j', (prefix, value) => {
  expect(slidingToken({ prefix, header: 'token' }).authorize('t')).toEqual({ token: value })
})

it('keeps every token out of the user', async () => {
  const app = openApp(slidingToken({ ttlMs: 5000 }))
  const data = {
    token: 'secret-1',
    id: 7,
    name: 'admin',
    roles: ['admin'],
    refreshToken: 'secret-2',
    links: { socket: '/ws?t=secret-1' },
  }
  for (const reply of [{ success: true, data }, data]) {
    await app.session.signIn(reply)
    const user = { id: 7, name: 'admin', roles: ['admin'], links: {} }
    expect(app.session.getState()).toEqual({
      status: 'signedIn',
      user,
      roles: ['admin'],
      permissions: [],
      expiresAt: Date.now() + 5000,
    })
  }
})

it.each([
  { success: false, data: 'BAD_CODE' },
  { code: 500, data: 'BAD_CODE' },
  { success: true, data: null },
  { success: true, data: '登录成功' },
  'Login failed',
  '<html></html>',
])('takes %j for no login', async (reply) => {
  await expect(openApp(slidingToken()).session.signIn(reply)).rejects.toThrow('no access token')
})

describe('with ttlMs: Infinity', () => {
  const backend = slidingToken({ ttlMs: Infinity })

  it.each(['opaque-1', jwt({ iat: 1000, exp: 1060 })])('uses %s until it is refused', async (token) => {
    const app = open({ backend })
    await app.session.signIn({ code: 200, token })
    await minutes(100_000)
    expect([await app.request(), app.attempts[0].headers, app.storage.writes]).toEqual([
      200,
      { authorization: token },
      1,
    ])
    await expect(app.request(() => 401)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it('lifts the limit of a session that was stored with one', async () => {
    const { session, platform } = open({ backend: slidingToken() })
    await session.signIn({ code: 200, token: 'opaque-1' })
    session.dispose()
    await open({ backend, platform }).request()
    await minutes(60)
    expect(open({ backend, platform }).status()).toBe('signedIn')
  })
})
