import { logSession } from 'tokenlatch/debug'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { API, countingBackend, GRANT, open, refuseFirst } from '../support/sessions.js'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { advance, outcomeOf } from '../support/fake-time.js'
import { logged, loggedIn } from './logged.js'

const ORDERS = `${API}/orders`
const ok = () => 200
const ignore = () => {}

describe('why a request has no token', () => {
  it.each([
    [
      { url: 'https://api.test/v2/orders' },
      `GET https://api.test/v2/orders: no token, because it is not under apiUrl (${API}/).`,
    ],
    [{ url: '/orders' }, `GET http://localhost:3000/orders: no token, because it is not under apiUrl (${API}/).`],
    [{ url: `${API}/auth/me`, method: 'put' }, `PUT ${API}/auth/me: no token, because it matches publicPaths.`],
    [{ authMode: 'none' }, `GET ${ORDERS}: no token, because its authMode is 'none'.`],
    [{ hasHeader: () => true }, `GET ${ORDERS}: no token, because the app has set the token's header itself.`],
    [
      { url: 'https://me:secret@api.test/v1/orders' },
      'A request has no token, because its URL is malformed, or holds a user name or a password.',
    ],
  ])('names the cause for %j', async (exchange, line) => {
    const app = await loggedIn({ publicPaths: ['/auth/**'] })
    await app.request(ok, exchange)
    expect(app.lines()).toEqual([line])
    expect(app.attempts[0].headers).toEqual({})
  })

  it('tells a guest from a user whose sign-in has ended', async () => {
    const app = logged()
    await app.request()
    expect(app.lines()[1]).toBe(`#1 GET ${ORDERS}: no token, because nobody is signed in (no session is stored).`)
    await app.session.signIn({ accessToken: 'access-1', accessTtlMs: 1000 })
    await advance(1000)
    await app.request()
    expect(app.lines().slice(0, 3)).toEqual([
      'Signed in. The access token expires in 1 s.',
      'Signed out: the stored expiry time passed, with no way to refresh.',
      `#2 GET ${ORDERS}: no token, because nobody is signed in (the last sign-in ended: expired).`,
    ])
  })

  it('says when an optional request goes without', async () => {
    const backend = { refresh: () => Promise.reject(new Error('Offline')) }
    const app = await loggedIn({ backend }, { ...GRANT, accessTtlMs: 1000 })
    await advance(31_000)
    await outcomeOf(app.request(ok, { authMode: 'optional' }), 10_000)
    expect(app.lines().slice(0, 4)).toEqual([
      `#1 ${ORDERS} waits in the queue.`,
      'Refreshing. The access token expired 30 s ago.',
      'The refresh failed for now, and the session stays: REFRESH_FAILED: Offline',
      `#1 GET ${ORDERS}: no token, because it is optional and no refresh is possible now.`,
    ])
  })
})

it.each([
  [{ authorize: (token) => ({ 'X-Token': token, 'X-App': 'shop' }) }, GRANT, 'sent with the token in X-Token'],
  [{ cookie: 'session' }, {}, 'sent with the session cookie'],
])('says what a request carries: %#', async (backend, grant, words) => {
  const app = await loggedIn({ backend }, grant)
  await app.request()
  expect(app.lines()[0]).toBe(`#1 GET ${ORDERS}: ${words}.`)
})

describe('what a response is taken for', () => {
  const kicked = { envelope: true, classify: () => ({ code: 'TOKEN_INVALID', reason: 'kicked' }) }

  it.each([
    [{}, 200, 'HTTP 200: accepted. The body is not examined, because the backend has no envelope.'],
    [{}, 500, 'HTTP 500: not an auth failure.'],
    [{}, 403, 'HTTP 403: classified as FORBIDDEN.'],
    [{ envelope: true }, { status: 200, body: '{"code":10001}' }, 'HTTP 200 with code 10001: not an auth failure.'],
    [{ envelope: true }, { status: 200, body: { code: 'A0230' } }, 'HTTP 200 with code A0230: not an auth failure.'],
    [kicked, 200, 'HTTP 200: classified as TOKEN_INVALID (kicked).'],
    [{}, 401, 'HTTP 401: classified as ACCESS_TOKEN_EXPIRED. No refresh is possible: the backend has no refresh call.'],
    [
      countingBackend(),
      401,
      'HTTP 401: classified as ACCESS_TOKEN_EXPIRED. No refresh is possible: the refresh token is missing, has expired or has been spent.',
    ],
  ])('case %#', async (backend, reply, line) => {
    const app = await loggedIn({ backend }, { accessToken: 'access-1' })
    await app.request(() => reply).catch(ignore)
    expect(app.lines()[1]).toBe(`#1 ${line}`)
  })

  it.each([
    [{ url: 'https://cdn.test/file' }, 'not examined, because it came from another origin after a redirect.'],
    [
      { url: 'http://localhost:3000/login' },
      'a redirect to the login page, classified as ACCESS_TOKEN_EXPIRED. Nobody is signed in, so there is nothing to refresh.',
    ],
    [{ authMode: 'attach' }, "not examined, because its authMode is 'attach'."],
  ])('for %j', async ({ url, authMode }, words) => {
    const app = logged()
    const send = async () => ({ status: 200, url, headers: () => ({}), body: ignore })
    await app.session.execute({ url: ORDERS, authMode, send }).catch(ignore)
    expect(app.lines()[2]).toBe(`#1 HTTP 200: ${words}`)
  })
})

describe('how a request fails', () => {
  it.each([
    [new TypeError('Failed to fetch'), 'got no response (Failed to fetch). If the server did answer, check CORS.'],
    [
      { errMsg: 'request:fail timeout' },
      'got no response (request:fail timeout). If the server did answer, check CORS.',
    ],
    [Object.assign(new Error('Stop'), { name: 'AbortError' }), 'was aborted by the app.'],
    [{ errMsg: 'request:fail abort' }, 'was aborted by the app.'],
  ])('keeps the error, case %#', async (error, words) => {
    const app = await loggedIn()
    await expect(app.request(() => Promise.reject(error))).rejects.toBe(error)
    expect(app.lines()[1]).toBe(`#1 ${words}`)
  })

  it('follows a dead session to the login page', async () => {
    const app = await loggedIn({ backend: { refresh: async () => null }, loginUrl: '#/login' })
    await expect(app.request(refuseFirst)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(app.lines().slice(4)).toEqual([
      'Signed out: the server rejected the session, and no refresh could renew it (AUTH_INVALID).',
      'Login is required (AUTH_INVALID). The login page is #/login.',
      '#1 failed with AuthError AUTH_INVALID',
    ])
  })

  it('says when there is no login page', async () => {
    const app = logged({ loginUrl: undefined })
    await app.request(() => 401).catch(ignore)
    expect(app.lines()).toContain(
      'Login is required (AUTH_INVALID), but there is no loginUrl. Only onLoginRequired can act.',
    )
  })

  it('shows a request that is turned away before it is sent', async () => {
    const app = await loggedIn()
    await expect(app.request(ok, { owners: { [API]: 'another' } })).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    expect(app.lines()).toEqual(['#1 failed with AuthError SESSION_CHANGED'])
  })
})

describe('logSession', () => {
  it('tells once what an asynchronous storage held', async () => {
    const storage = countingStorage()
    await open({ storage }).session.signIn({ ...GRANT, accessTtlMs: 3 * 3_600_000 })
    const app = logged({ storage: { ...storage, getItem: async (key) => storage.getItem(key) } })
    expect(app.lines()).toEqual([])
    await app.session.ready
    await app.session.setProfile({ user: 'admin' })
    expect(app.lines()).toEqual([`Session for '${API}'. A user is signed in. The access token expires in 3 h.`])
  })

  it('prints to the console by default', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(ignore)
    onTestFinished(() => log.mockRestore())
    logSession(open().session)
    expect(log.mock.calls).toEqual([[`tokenlatch: Session for '${API}'. Nobody is signed in.`]])
  })

  it('stops when told, and leaves another log running', async () => {
    const app = await loggedIn()
    const other = vi.fn()
    logSession(app.session, { log: other })
    app.stop()
    await app.request(refuseFirst)
    expect(app.lines()).toEqual([])
    expect(other).toHaveBeenLastCalledWith(expect.stringContaining('#1 HTTP 200'))
  })

  it('stops with the session', async () => {
    const app = await loggedIn()
    app.session.dispose()
    await app.request().catch(ignore)
    expect(app.lines()).toEqual([])
  })

  it('reports a log that throws, and the request goes on', async () => {
    const platform = fakePlatform()
    const app = open({ platform, backend: countingBackend() })
    const log = vi.fn()
    logSession(app.session, { log })
    await app.session.signIn(GRANT)
    const fault = new Error('Disk full')
    log.mockImplementation(() => {
      throw fault
    })
    expect(await app.request(refuseFirst)).toBe(200)
    expect(new Set(platform.reported)).toEqual(new Set([fault]))
  })

  it('names a wrong argument', () => {
    const { session } = open()
    expect(() => logSession()).toThrow('logSession needs a session from createSession')
    expect(() => logSession({ getState: ignore })).toThrow('logSession needs a session from createSession')
    expect(() => logSession(session, console.log)).toThrow("logSession's options must be an object such as { log }")
    expect(() => logSession(session, { log: 'verbose' })).toThrow('log must be of type function')
    expect(() => logSession(session, { print: ignore })).toThrow('The option print must be one of log')
  })
})
