// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { PAGE } from '../support/fake-platform.js'
import { API, contract, contractOfCore } from './harness.js'

const SERVICE = `service=${encodeURIComponent(PAGE)}`

contract('a dead session', [], (createApp) => {
  it('goes to the login page once, however many requests fail', async () => {
    const app = await createApp()
    app.server.revoke()
    const requests = [...(await app.burst(10)), await app.request()]
    expect(requests.filter(({ error }) => app.lib.isAuthError(error))).toHaveLength(11)
    expect([app.navigations.length, app.events('loginRequired').length, app.events('signedOut').length]).toEqual([
      1, 1, 1,
    ])
  })
})

contractOfCore('the trip to login', (createApp) => {
  const guest = (options) => createApp({ user: null, ...options })

  it('carries the current page', async () => {
    const app = await guest()
    await app.request()
    expect(app.navigations).toEqual([`/login?${SERVICE}`])
  })

  it('does not start from the login page', async () => {
    const app = await guest()
    app.platform.page = `http://localhost:3000/login?${SERVICE}`
    expect([(await app.request()).error.code, app.navigations]).toEqual(['AUTH_INVALID', []])
  })

  it.each([
    ['a sign-in', async (app) => (await app.signIn('admin'), app.server.revoke())],
    ['Back', (app) => app.platform.wake('back')],
  ])('is armed again by %s', async (_, arm) => {
    const app = await guest()
    await app.request()
    await arm(app)
    await app.request()
    expect(app.navigations).toHaveLength(2)
  })

  it('is armed again by a failed navigation', async () => {
    const trips = []
    const app = await guest({
      onLoginRequired: async (trip) => trips.push(trip) > 1 || Promise.reject(new Error('No route')),
    })
    for (let tries = 0; tries < 3; tries++) await app.request()
    expect(trips).toEqual(Array(2).fill({ code: 'AUTH_INVALID', url: `/login?${SERVICE}`, service: PAGE }))
    expect(app.navigations).toEqual([])
  })

  it.each([
    [{ service: `${API}/site` }, `/login?service=${encodeURIComponent(`${API}/site`)}`],
    [{ service: 'https://evil.test/' }, `/login?${SERVICE}`],
    [{ loginUrl: 'https://sso.test/cas?service=x' }, 'https://sso.test/cas?service=x'],
    [{ loginUrl: 'https://sso.test.evil.test/cas' }, `/login?${SERVICE}`],
    [{ loginUrl: 'javascript:alert(1)' }, `/login?${SERVICE}`],
  ])("follows the server's %j only to a trusted origin", async (named, url) => {
    const app = await guest({
      trustedOrigins: ['https://sso.test'],
      backend: { classify: () => ({ code: 'AUTH_INVALID', ...named }) },
    })
    await app.request()
    expect(app.navigations).toEqual([url])
  })
})
