import { describe, expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, sleepDevice } from '../support/fake-time.js'
import { jwt, open } from '../support/sessions.js'

const MINUTE = 60_000
const DAY = 86_400_000
const TTL = 5 * MINUTE
const CLOCKS_AHEAD = [0, MINUTE, 4 * MINUTE, TTL - 5000, 10 * MINUTE, 3 * DAY, -MINUTE, -10 * MINUTE, -3 * DAY]

/** Each gives the claims of a new pair, from the server's time and the `iat` of the refresh token that was spent. */
const SERVERS = {
  'nbf alone': (now) => ({ access: { nbf: now }, refresh: { nbf: now } }),
  'a kept iat': (now, iat = now) => ({ access: { iat }, refresh: { iat } }),
  'a kept iat and a new nbf': (now, iat = now) => ({ access: { iat, nbf: now }, refresh: { iat, nbf: now } }),
  "the spent refresh token's iat": (now, iat = now) => ({ access: { iat }, refresh: { iat: now } }),
}

function setUp(claimsAt, { aheadMs = 0, ttlMs = TTL, cookie } = {}) {
  const server = { aheadMs, now: () => Math.floor((Date.now() - server.aheadMs) / 1000) }
  let spentIat
  server.issue = () => {
    const now = server.now()
    const { access, refresh } = claimsAt(now, spentIat)
    spentIat = refresh.iat
    const accessToken = jwt({ ...access, exp: now + ttlMs / 1000 })
    return { accessToken, refreshToken: jwt({ ...refresh, exp: now + DAY / 1000 }) }
  }
  const refresh = vi.fn(async () => server.issue())
  const platform = fakePlatform()
  let app
  const reload = () => (app?.session.dispose(), (app = open({ platform, backend: { refresh, cookie } })))
  reload()
  vi.setSystemTime(1_800_000_000_000)

  /** Asks for a token every ten seconds, with a reload now and then. Gives how many of them had expired. */
  async function use(minutes) {
    let expired = 0
    for (let step = 1; step <= minutes * 6; step++) {
      sleepDevice(10_000)
      if (step % 50 === 0) reload()
      const token = await app.session.getToken()
      if (JSON.parse(Buffer.from(token.split('.')[1], 'base64url')).exp <= server.now()) expired++
      await vi.advanceTimersByTimeAsync(0)
    }
    return expired
  }
  return { server, refresh, use, app: () => app, signIn: (grant = server.issue()) => app.session.signIn(grant) }
}

describe.each(Object.entries(SERVERS))('JWTs with %s', (_, claimsAt) => {
  it.each(CLOCKS_AHEAD)('are never handed out expired, with no storm, on a clock %i ms ahead', async (aheadMs) => {
    const { refresh, use, signIn } = setUp(claimsAt, { aheadMs })
    await signIn()
    expect(await use(60)).toBe(0)
    expect(refresh.mock.calls.length).toBeLessThanOrEqual(aheadMs === MINUTE ? 19 : 15)
  })

  it.each([0, 3 * DAY])('have their true lifetimes after each refresh, on a clock %i ms ahead', async (aheadMs) => {
    const { app, signIn } = setUp(claimsAt, { aheadMs })
    await signIn()
    for (const idleMs of [TTL, 40 * TTL, 1000]) {
      sleepDevice(idleMs)
      await app().session.refresh()
      expect(app().stored()).toMatchObject({ expiresAt: Date.now() + TTL, refreshExpiresAt: Date.now() + DAY })
    }
  })

  it.each([TTL - 5000, 60 * MINUTE])('cause no storm once the clock is set forward by %i ms', async (jumpMs) => {
    const { server, refresh, use, signIn } = setUp(claimsAt)
    await signIn()
    await use(10)
    sleepDevice(jumpMs)
    server.aheadMs = jumpMs
    expect(await use(50)).toBe(0)
    expect(refresh.mock.calls.length).toBeLessThanOrEqual(16)
  })

  it('are timed right when a cookie restores the session hours later', async () => {
    const { server, use, app } = setUp(claimsAt, { cookie: 'refresh' })
    server.issue()
    sleepDevice(300 * MINUTE)
    await app().session.ready
    expect(await use(30)).toBe(0)
  })
})

it('lets no rounding add up over many refreshes', async () => {
  const { app, signIn } = setUp(SERVERS['a kept iat'])
  await signIn()
  for (let round = 0; round < 200; round++) {
    sleepDevice(TTL - 1370)
    await app().session.refresh()
  }
  expect(Math.abs(app().session.getState().expiresAt - Date.now() - TTL)).toBeLessThanOrEqual(1000)
})

it('times the refreshes that follow an old token right', async () => {
  const { server, use, app, signIn } = setUp(SERVERS['a kept iat'])
  server.issue()
  sleepDevice(300 * MINUTE)
  await signIn()
  await app().session.refresh()
  expect(await use(30)).toBe(0)
})

describe.each([
  ['set back', (now) => now - 600],
  ['0', () => 0],
  ['a fixed date', () => 1_357_000_000],
])('an nbf that is %s', (_, nbfAt) => {
  const claimsAt = (now) => ({ access: { nbf: nbfAt(now) }, refresh: { nbf: nbfAt(now) } })

  it('lets no expired token out', async () => {
    const { use, signIn } = setUp(claimsAt)
    await signIn()
    expect(await use(30)).toBe(0)
  })

  it.each(CLOCKS_AHEAD)('does not end a token that cannot be refreshed early, %i ms ahead', async (aheadMs) => {
    const { server, app, signIn } = setUp(claimsAt, { aheadMs })
    await signIn({ accessToken: server.issue().accessToken })
    await advance(TTL - 1)
    expect([await app().request(), app().status()]).toEqual([200, 'signedIn'])
  })
})

it('ends a token with nbf that cannot be refreshed when it expires', async () => {
  const { server, app, signIn } = setUp(SERVERS['nbf alone'], { aheadMs: -DAY })
  await signIn({ accessToken: server.issue().accessToken })
  await advance(TTL)
  expect([await app().session.getToken(), app().status()]).toEqual([null, 'signedOut'])
})

it.each([true, false])('gives its whole life to a refresh token whose nbf is to come (JWT: %s)', async (isJwt) => {
  const { server, app, signIn } = setUp((now) => ({ access: { nbf: now }, refresh: { nbf: now + 300 } }))
  await signIn({ ...server.issue(), ...(!isJwt && { accessToken: 'opaque' }) })
  expect(app().stored().refreshExpiresAt).toBe(Date.now() + DAY)
})

it('keeps the stamp of a rotated refresh token whose iat and exp stay', async () => {
  const refreshToken = (jti) => jwt({ iat: 1000, exp: 4600, jti })
  const app = open({ backend: { refresh: async () => ({ accessToken: 'b', refreshToken: refreshToken(2) }) } })
  await app.session.signIn({ accessToken: 'a', refreshToken: refreshToken(1) })
  const { refreshExpiresAt } = app.stored()
  sleepDevice(30 * MINUTE)
  await app.session.refresh()
  expect(app.stored()).toMatchObject({ refreshToken: refreshToken(2), refreshExpiresAt })
})

it('gives a longer life to a renewal that keeps its iat', async () => {
  const app = open({ backend: { readRenewal: () => ({ accessToken: jwt({ iat: 1000, exp: 1060 + 3600 }) }) } })
  await app.session.signIn({ accessToken: jwt({ iat: 1000, exp: 1300 }) })
  sleepDevice(MINUTE)
  await app.request()
  expect(app.session.getState().expiresAt).toBe(Date.now() + 60 * MINUTE)
})
