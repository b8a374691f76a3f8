// @vitest-environment happy-dom
import { expect, it, vi } from 'vitest'
import { advance } from '../support/fake-time.js'
import { contract, contractOfCore } from './harness.js'

const users = (app) =>
  app
    .received()
    .filter(({ outcome }) => outcome === 'ok')
    .map(({ user }) => user ?? 'guest')
const OPTIONAL = { authMode: 'optional' }
const GUESTS_WELCOME = { routes: { '/orders': { access: 'optional' } } }

contract('authMode', [], (createApp) => {
  it("'none' sends no token, and handles nothing", async () => {
    const app = await createApp()
    expect((await app.request('/orders', { authMode: 'none' })).value).toBeDefined()
    expect([app.received()[0].outcome, app.status()]).toEqual(['missing', 'signedIn'])
  })

  it("'attach' sends the token, and handles nothing", async () => {
    const app = await createApp()
    app.server.revoke()
    expect((await app.request('/orders', { authMode: 'attach' })).value).toBeDefined()
    expect(app.tokenIn(app.received()[0].headers)).toBeDefined()
    expect([app.server.requests.length, app.status()]).toEqual([1, 'signedIn'])
  })

  it("'required' overrides a public path", async () => {
    const app = await createApp({ publicPaths: ['/orders'] })
    await app.request('/orders', { authMode: 'required' })
    expect(users(app)).toEqual(['admin'])
  })

  it("'optional' gives a guest the refusal as a reply, and does not navigate", async () => {
    const app = await createApp({ user: null, optionalPaths: ['/orders'] })
    expect((await app.request()).value).toBeDefined()
    expect([app.received().length, app.navigations]).toEqual([1, []])
  })

  it("'optional' goes once more as a guest when the session ends, and never prompts", async () => {
    const reauthenticate = vi.fn()
    const app = await createApp({ reauthenticate, server: GUESTS_WELCOME })
    app.server.revoke()
    await app.request('/orders', OPTIONAL)
    expect([users(app), app.status(), app.navigations]).toEqual([['guest'], 'signedOut', []])
    expect(reauthenticate).not.toHaveBeenCalled()
  })
})

contract("authMode 'optional'", ['refresh'], (createApp) => {
  it('refreshes as usual', async () => {
    const app = await createApp({ server: GUESTS_WELCOME })
    app.server.expire()
    await app.request('/orders', OPTIONAL)
    expect(users(app)).toEqual(['admin'])
  })

  it('goes as a guest in an outage, and keeps the session', async () => {
    const app = await createApp({ server: GUESTS_WELCOME })
    app.server.expire()
    app.server.fail('refresh', 'offline', 3)
    await app.request('/orders', OPTIONAL, 1200)
    expect([users(app), app.status()]).toEqual([['guest'], 'signedIn'])
  })

  it('does not keep a required request beside it from going to login', async () => {
    const app = await createApp({ server: GUESTS_WELCOME })
    app.server.revoke()
    const requests = [app.start('/orders', OPTIONAL), app.start('/private')]
    await advance(1)
    expect([users(app), requests[1].error.code, app.navigations.length]).toEqual([['guest'], 'AUTH_INVALID', 1])
  })
})

contractOfCore('a wrong authMode', (createApp) => {
  it('is refused, naming the right ones', async () => {
    const app = await createApp()
    expect((await app.request('/orders', { authMode: 'off' })).error.message).toMatch(
      /authMode.*required, optional, attach, none/,
    )
    expect(app.server.requests).toEqual([])
  })
})
