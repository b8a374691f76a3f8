import { dualToken } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { advance, sleepDevice } from '../support/fake-time.js'
import { countingBackend, GRANT, jwt, open } from '../support/sessions.js'

describe('a reply that cannot be used', () => {
  it.each([
    [{ code: 0, msg: 'Wrong password for secret' }, 'it is { code: 0, msg }'],
    [{ code: 'a-secret-of-some-length' }, 'it is { code }'],
    [{ status: 200, data: { code: 1, data: GRANT } }, 'it is { status, data }. Expected the body'],
    [' <!doctype html><p>secret', 'it is an HTML page'],
    ['secret', 'it is string'],
    [undefined, 'it is empty'],
    [{ accessToken: '' }, 'no access token'],
    ...['secret\n', ' secret', '令牌secret', 'x'.repeat(16_385)].map((accessToken) => [
      { accessToken },
      'printable ASCII, 16 KiB at most',
    ]),
    [{ accessToken: 'a', refreshToken: 'secret\r' }, 'printable ASCII'],
  ])('is refused, and loses nothing (%#)', async (reply, message) => {
    const { session } = open({ backend: dualToken() })
    await session.signIn(GRANT)
    const error = await session.signIn(reply).catch((caught) => caught)
    expect(error.message).toContain(message)
    expect(error.message).not.toContain('secret')
    expect(await session.getToken()).toBe('access-1')
  })

  it("rejects with the reader's own error, which a Grant never meets", async () => {
    const { session } = open({ backend: { readGrant: (body) => ({ accessToken: body.data.token }) } })
    await expect(session.signIn({ code: 500 })).rejects.toThrow(/token/)
    await session.signIn(GRANT)
    expect(await session.getToken()).toBe('access-1')
  })
})

it('takes a token of 16 KiB, and a reply as JSON text', async () => {
  const { session } = open()
  await session.signIn(`\uFEFF${JSON.stringify({ accessToken: 'x'.repeat(16_384) })}`)
  expect(await session.getToken()).toHaveLength(16_384)
})

it("keeps a Grant's profile and lifetime with any backend, and drops roles of another shape", async () => {
  const { session } = open({ backend: dualToken() })
  await session.signIn({ ...GRANT, accessTtlMs: 5000, user: { name: 'admin' }, roles: [{ id: 1 }], permissions: ['*'] })
  expect(session.getState()).toEqual({
    status: 'signedIn',
    user: { name: 'admin' },
    roles: [],
    permissions: ['*'],
    expiresAt: Date.now() + 5000,
  })
})

describe('stamps', () => {
  it.each([
    [{ accessTtlMs: 5000 }, 5000],
    [{ accessTtlMs: '5000' }, 5000],
    ...[0, -1, 'soon', null, Infinity].map((accessTtlMs) => [{ accessTtlMs }, undefined]),
    [{ accessToken: jwt({ iat: 1000, exp: 1060, sub: '用户' }) }, 60_000],
    [{ accessToken: jwt({ iat: 1000, exp: 1060 }), accessTtlMs: 5000 }, 5000],
    [{ accessToken: jwt({ exp: 1060 }) }, undefined],
    [{ accessToken: 'not.a.jwt' }, undefined],
  ])('of %o last %s ms', async (grant, ttlMs) => {
    const { session } = open()
    await session.signIn({ ...GRANT, ...grant })
    expect(session.getState()).toMatchObject({ status: 'signedIn', expiresAt: ttlMs && Date.now() + ttlMs })
  })

  it.each([
    ['accessExpiresAt', (at) => ({ accessExpiresAt: at })],
    ['a JWT with no iat', (at) => ({ accessToken: jwt({ exp: at / 1000 }) })],
  ])('from %s bring a refresh forward, unless they are due on arrival', async (_, hint) => {
    for (const [inMs, refreshes] of [
      [600_000, 1],
      [0, 0],
    ]) {
      const backend = countingBackend()
      const app = open({ backend })
      await app.session.signIn({ ...GRANT, ...hint(Date.now() + inMs) })
      sleepDevice(700_000)
      await app.request()
      expect([backend.refresh.mock.calls.length, app.attempts[0].headers.Authorization.endsWith('access-2')]).toEqual([
        refreshes,
        !!refreshes,
      ])
    }
  })

  it("from the server's clock never end a session, nor hold a token back in an outage", async () => {
    const app = open({ backend: { refresh: () => Promise.reject(new Error('Offline')) }, refreshTimeoutMs: 100 })
    await app.session.signIn({ ...GRANT, accessExpiresAt: Date.now() + 1000 })
    await advance(5000)
    expect([await app.request(), app.status()]).toEqual([200, 'signedIn'])
  })

  it('keep the old refresh token with its stamp, and give a new one its own', async () => {
    const refresh = vi
      .fn()
      .mockResolvedValueOnce({ accessToken: 'b' })
      .mockResolvedValueOnce({ accessToken: 'c', refreshToken: jwt({ iat: 1, exp: 10 }) })
    const app = open({ backend: { refresh } })
    await app.session.signIn({ ...GRANT, refreshTtlMs: 60_000 })
    const { refreshExpiresAt } = app.stored()
    sleepDevice(1000)
    await app.session.refresh()
    expect(app.stored()).toMatchObject({ accessToken: 'b', refreshToken: 'refresh-1', refreshExpiresAt })
    await app.session.refresh()
    expect(app.stored().refreshExpiresAt).toBe(Date.now() + 9000)
  })

  it('leave a live access token in use after the refresh token has expired', async () => {
    const backend = countingBackend()
    const app = open({ backend })
    await app.session.signIn({ ...GRANT, accessTtlMs: 10_000, refreshTtlMs: 1000 })
    await advance(9999)
    expect([await app.request(), backend.refresh.mock.calls]).toEqual([200, []])
    await advance(1)
    expect(app.status()).toBe('signedOut')
  })

  it('that passed while the app was closed open as signed out, and the tokens are gone', async () => {
    const { session, platform } = open()
    await session.signIn({ ...GRANT, accessTtlMs: 1000 })
    session.dispose()
    sleepDevice(1000)
    expect([open({ platform }).status(), platform.storage.text().includes('access-1')]).toEqual(['signedOut', false])
  })

  it('are checked when the app comes to the front', async () => {
    const app = open()
    await app.session.signIn({ ...GRANT, accessTtlMs: 60_000 })
    sleepDevice(60_000)
    app.platform.wake('visible')
    await advance(1)
    expect(app.status()).toBe('signedOut')
  })

  it('never keep Node alive', async () => {
    const { session } = open()
    vi.useRealTimers()
    const spy = vi.spyOn(globalThis, 'setTimeout')
    await session.signIn({ ...GRANT, accessTtlMs: 60_000 })
    expect(spy.mock.results.map(({ value }) => value.hasRef())).toEqual([false])
    spy.mockRestore()
  })
})

it.each([
  [false, 'signedOut'],
  [true, 'signedIn'],
  [undefined, 'signedIn'],
])('with remember: %s, is %s in the next run', async (remember, status) => {
  const { session, platform } = open({ backend: countingBackend() })
  await session.signIn(GRANT, { remember })
  await session.refresh()
  expect(open({ platform }).status()).toBe('signedIn')
  platform.run = 'second run'
  expect(open({ platform }).status()).toBe(status)
})
