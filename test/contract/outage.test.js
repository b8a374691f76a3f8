// @vitest-environment happy-dom
import { expect, it, vi } from 'vitest'
import { advance, settle } from '../support/fake-time.js'
import { codes, contract, contractOfCore, statuses, times } from './harness.js'

async function expiredApp(createApp, options) {
  const app = await createApp(options)
  app.server.expire()
  return app
}

contract('a refresh in an outage', ['refresh'], (createApp) => {
  it.each([
    ['no network', 'offline'],
    ['a 503', { status: 503 }],
    ['a 429', { status: 429 }],
    ['a captive portal', 'portal'],
    ["a firewall's page", { status: 403, body: '<html>Blocked</html>' }],
    ['an envelope that says 503', { status: 200, body: { code: 503 } }],
  ])('is tried three times on %s, and keeps the session', async (_, failure) => {
    const app = await expiredApp(createApp)
    app.server.fail('refresh', failure, 3)
    const requests = await app.burst(3)
    await advance(1200)
    expect(codes(requests)).toEqual(times(3, 'REFRESH_FAILED'))
    expect([app.server.refreshes, app.status(), app.navigations, app.events('refreshFailed').length]).toEqual([
      3,
      'signedIn',
      [],
      1,
    ])
    await advance(1000)
    await app.request()
    expect(app.received().at(-1).outcome).toBe('ok')
  })

  it('hides a short one from the caller', async () => {
    const app = await expiredApp(createApp)
    app.server.fail('refresh', 'offline', 2)
    await app.request('/orders', {}, 1200)
    expect(app.received().at(-1).outcome).toBe('ok')
  })

  it('releases the waiters at the timeout, stores a late answer, and spends the token once', async () => {
    const app = await expiredApp(createApp)
    const refresh = app.server.hold('refresh', 'reply')
    const request = app.start()
    await advance(9999)
    expect(request.settled).toBe(false)
    await advance(1)
    expect(request.error).toMatchObject({ code: 'REFRESH_FAILED', reason: 'timeout' })
    await advance(29_000)
    expect((await app.request()).error.code).toBe('REFRESH_FAILED')
    refresh.release()
    await settle()
    await app.reload().request()
    expect([app.received().at(-1).outcome, app.server.refreshes]).toEqual(['ok', 1])
  })
})

contract('a refused refresh', ['refresh'], (createApp) => {
  it('ends the session, with one call and one trip to login', async () => {
    const app = await expiredApp(createApp)
    const refresh = app.server.hold('refresh')
    const requests = await app.burst(5)
    app.server.revoke()
    refresh.release()
    await settle()
    expect(codes(requests)).toEqual(times(5, 'AUTH_INVALID'))
    expect([app.server.refreshes, app.status(), app.navigations.length]).toEqual([1, 'signedOut', 1])
  })
})

contract('a refresh whose reply looks like success but holds no token', ['refresh'], (createApp) => {
  it('is not made again, and ends the session', async () => {
    const app = await expiredApp(createApp)
    app.server.fail('refresh', { status: 200, body: {} })
    expect(codes(await app.burst(3))).toEqual(times(3, 'AUTH_INVALID'))
    await app.reload().request()
    expect([app.server.refreshes, app.status()]).toEqual([1, 'signedOut'])
  })
})

contractOfCore('the pause after an outage', (createApp) => {
  it('doubles from one second to thirty, and fails requests at once meanwhile', async () => {
    const app = await expiredApp(createApp, { refreshTimeoutMs: 100 })
    app.server.fail('refresh', 'offline', Infinity)
    await app.request()
    for (const [index, pauseMs] of [1000, 2000, 4000, 8000, 16_000, 30_000, 30_000].entries()) {
      await advance(pauseMs - 1)
      expect([(await app.request()).error.code, app.server.refreshes]).toEqual(['REFRESH_FAILED', index + 1])
      await advance(1)
      await app.request()
    }
    expect(app.server.refreshes).toBe(8)
  })

  it('ends when the device comes online', async () => {
    const app = await expiredApp(createApp, { refreshTimeoutMs: 100 })
    app.server.fail('refresh', 'offline')
    await app.request()
    app.platform.wake('online')
    expect(statuses([await app.request()])).toEqual([200])
  })

  it.each([
    ['seconds', () => '3'],
    ['a date', () => new Date(Date.now() + 3000).toUTCString()],
  ])('honours Retry-After in %s', async (_, value) => {
    vi.setSystemTime(1_800_000_000_000)
    const app = await expiredApp(createApp)
    app.server.fail('refresh', { status: 429, headers: { 'retry-after': value() } })
    const request = app.start()
    await advance(2999)
    expect(app.server.refreshes).toBe(1)
    await advance(1)
    expect(request.value.status).toBe(200)
  })

  it('fails at once, and keeps away, if Retry-After is past the timeout', async () => {
    const app = await expiredApp(createApp)
    app.server.fail('refresh', { status: 503, headers: { 'retry-after': '60' } })
    expect((await app.request()).error.message).toContain('503')
    await advance(59_000)
    await app.request()
    expect(app.server.refreshes).toBe(1)
  })

  it('tries again thirty seconds after a call that never answered', async () => {
    const calls = []
    const app = await expiredApp(createApp, {
      backend: (preset) => ({
        refresh: (context) => (calls.push(1) > 1 ? preset.refresh(context) : new Promise(() => {})),
      }),
    })
    await app.request('/orders', {}, 40_000)
    expect((await app.request()).value.status).toBe(200)
  })
})

contractOfCore("a backend's own refresh", (createApp) => {
  const thrown = (fields) => () => Promise.reject(Object.assign(new Error('No'), fields))

  it.each([
    ['null', async () => null, 'AUTH_INVALID'],
    ['a Verdict', async () => ({ code: 'TOKEN_INVALID', reason: 'kicked' }), 'TOKEN_INVALID'],
    ['a thrown 400', thrown({ status: 400 }), 'AUTH_INVALID'],
    ['a thrown 401', thrown({ response: { status: 401 } }), 'AUTH_INVALID'],
    ['a thrown 403', thrown({ response: { status: 403, data: {} } }), 'AUTH_INVALID'],
    ['a thrown 403 of HTML', thrown({ response: { status: 403, data: '<html>' } }), 'REFRESH_FAILED'],
    ['a thrown 404', thrown({ status: 404 }), 'REFRESH_FAILED'],
    ['a bug', () => undefined.token, 'REFRESH_FAILED'],
    ['undefined', async () => undefined, 'REFRESH_FAILED'],
  ])('that gives %s ends the session only if that is a refusal', async (_, refresh, code) => {
    const app = await expiredApp(createApp, { backend: { refresh } })
    expect((await app.request('/orders', {}, 1200)).error.code).toBe(code)
    expect(app.status()).toBe(code === 'REFRESH_FAILED' ? 'signedIn' : 'signedOut')
  })

  it('that calls an attached client times out, naming the fix', async () => {
    const refresh = () => new Promise(() => app.start('/renew'))
    const app = await expiredApp(createApp, { backend: { refresh } })
    expect((await app.request('/orders', {}, 10_000)).error.message).toMatch(/authMode: 'none'.*send/)
    expect([app.status(), app.session.getRefreshStatus().queueLength]).toEqual(['signedIn', 0])
  })

  it('keeps the old refresh token when the reply has none', async () => {
    const app = await expiredApp(createApp, { server: { rotation: false } })
    await app.request()
    app.server.expire()
    expect((await app.request()).value.status).toBe(200)
  })
})
