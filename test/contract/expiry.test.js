// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { advance, settle, sleepDevice } from '../support/fake-time.js'
import { contract, contractOfCore, json, TTL_MS } from './harness.js'

const outcomes = (app) => app.received().map(({ outcome }) => outcome)

contract('a stamp', ['refresh', 'lifetime'], (createApp) => {
  it('that has passed is refreshed on use, before sending, and not while idle', async () => {
    const app = await createApp()
    await advance(TTL_MS * 3)
    expect(app.server.refreshes).toBe(0)
    await app.request()
    expect([outcomes(app), app.server.refreshes]).toEqual([['ok'], 1])
  })

  it('that is near lets the request go, and refreshes behind it', async () => {
    const app = await createApp()
    sleepDevice(TTL_MS - 61_000)
    await app.request()
    expect(app.server.refreshes).toBe(0)
    sleepDevice(1000)
    const refresh = app.server.hold('refresh')
    await app.request()
    await app.request()
    expect([outcomes(app), app.server.refreshes]).toEqual([['ok', 'ok', 'ok'], 1])
    refresh.release()
    await settle()
    expect(app.session.getState().expiresAt).toBe(Date.now() + TTL_MS)
  })

  it('that is near serves on after an outage', async () => {
    const app = await createApp()
    sleepDevice(TTL_MS - 30_000)
    app.server.fail('refresh', 'offline', Infinity)
    await app.request('/orders', {}, 1200)
    await app.request()
    expect([outcomes(app), app.server.refreshes, app.status()]).toEqual([['ok', 'ok'], 3, 'signedIn'])
  })

  it.each([-86_400_000, 86_400_000])('is right on a device whose clock is %i ms off', async (clockOffsetMs) => {
    const app = await createApp({ server: { clockOffsetMs } })
    await app.request()
    expect([app.session.getState().expiresAt, app.server.refreshes]).toEqual([Date.now() + TTL_MS, 0])
  })
})

contract('the last credential', ['refreshLifetime'], (createApp) => {
  it('signs an idle app out on time, and only the next refusal leads to login', async () => {
    const fortyDays = 40 * 86_400_000
    const app = await createApp({ server: { refreshTtlMs: fortyDays } })
    await advance(fortyDays - 1)
    expect(app.status()).toBe('signedIn')
    await advance(1)
    expect([app.events('signedOut'), app.navigations, app.server.requests]).toEqual([
      [{ why: 'expired', remote: false }],
      [],
      [],
    ])
    expect((await app.request()).error.code).toBe('AUTH_INVALID')
    expect([app.tokenIn(app.received()[0].headers), app.navigations.length]).toEqual([undefined, 1])
  })

  it('is not sent after a sleep that outlasted it', async () => {
    const app = await createApp({ server: { refreshTtlMs: TTL_MS * 2 } })
    sleepDevice(TTL_MS * 2)
    await app.request()
    expect([outcomes(app), app.server.refreshes]).toEqual([['missing'], 0])
  })
})

contractOfCore('refreshing ahead', (createApp) => {
  it('starts no sooner than the last fifth of a short life', async () => {
    const app = await createApp({ server: { accessTtlMs: 50_000 } })
    sleepDevice(39_999)
    await app.request()
    expect(app.server.refreshes).toBe(0)
    sleepDevice(1)
    await app.request()
    expect(app.server.refreshes).toBe(1)
  })

  it('is turned off by 0', async () => {
    const app = await createApp({ refreshAheadMs: 0 })
    sleepDevice(TTL_MS - 1)
    await app.request()
    expect(app.server.refreshes).toBe(0)
  })

  it('ends the session if it is refused', async () => {
    const app = await createApp({ backend: { refresh: async () => null } })
    sleepDevice(TTL_MS - 1000)
    expect((await app.request()).value.status).toBe(200)
    expect([app.status(), app.navigations.length]).toEqual(['signedOut', 1])
  })
})

contractOfCore('renewal by use', (createApp) => {
  it('moves a sliding stamp with each accepted request, with few writes', async () => {
    const app = await createApp({ user: null, backend: { slidingTtlMs: 1_800_000 } })
    app.answer('/orders', () => json({}))
    await app.session.signIn({ accessToken: 'opaque' })
    for (let second = 0; second < 20; second++) await app.request('/orders', {}, 10_000)
    expect(app.storage.writes).toBeLessThanOrEqual(5)
    await advance(1_789_999)
    expect(app.reload().status()).toBe('signedIn')
    await advance(1)
    expect(app.status()).toBe('signedOut')
  })

  it('adopts a token from a header, only if the request carried the current one', async () => {
    const readRenewal = (headers) => (headers['x-token'] ? { accessToken: headers['x-token'] } : undefined)
    const app = await createApp({ backend: { readRenewal } })
    app.answer('/slow', () => json({}, 200, { 'X-Token': 'from-slow' }))
    app.answer('/orders', () => json({}, 200, { 'X-Token': 'from-orders' }))
    const reply = app.server.hold('/slow', 'reply')
    app.start('/slow')
    await app.request()
    reply.release()
    await settle()
    expect([await app.reload().session.getToken(), app.status()]).toEqual(['from-orders', 'signedIn'])
  })
})
