// @vitest-environment happy-dom
import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { API, contract, contractOfCore, ELSEWHERE } from './harness.js'

contract('the token', [], (createApp, preset) => {
  it.each([`${ELSEWHERE}/api/v1/orders`, `${API}0/orders`, `${API}/../v2/orders`, `${API}/%2e%2E/v2`])(
    'does not go to %s, whose refusal means nothing',
    async (url) => {
      const app = await createApp()
      expect((await app.request(url, { authMode: 'required' })).value.status).toBe(401)
      expect([app.strays.map(app.tokenIn), app.status(), app.server.refreshes]).toEqual([[undefined], 'signedIn', 0])
    },
  )

  it('does not go to a public path, whose refusal means nothing', async () => {
    const app = await createApp({ publicPaths: ['/open/**'] })
    expect((await app.request('/open/news?page=1')).value).toBeDefined()
    expect([app.received('/open/news')[0].outcome, app.status(), app.navigations]).toEqual(['missing', 'signedIn', []])
  })

  it("gives way to the caller's own, whose refusal means nothing", async () => {
    const app = await createApp()
    expect((await app.request('/orders', { headers: { [preset.header.toUpperCase()]: 'mine' } })).value).toBeDefined()
    expect([app.received().map(({ headers }) => app.tokenIn(headers)), app.status()]).toEqual([['mine'], 'signedIn'])
  })

  it('leaves no header behind when there is no session', async () => {
    const app = await createApp({ user: null })
    await app.request()
    expect(Object.keys(app.received()[0].headers)).not.toContain(preset.header)
  })

  it("is in no error, event or state, nor in the caller's headers", async () => {
    const app = await createApp()
    const { accessToken, refreshToken = accessToken } = JSON.parse(app.storage.items.get('tokenlatch'))
    const headers = { 'x-trace': '1' }
    const shown = [app.session.getState(), headers]
    app.server.fail('api', 'offline')
    shown.push((await app.request('/orders', { headers })).error)
    app.server.expire()
    if (preset.traits.includes('refresh')) app.server.fail('refresh', 'offline', 3)
    shown.push((await app.request('/orders', { headers }, 3000)).error)
    app.server.revoke()
    shown.push((await app.request('/orders', { headers })).error, app.events())
    expect(shown).not.toContain(undefined)
    const text = inspect(shown, { depth: 20 }) + JSON.stringify(shown)
    expect(text).not.toContain(accessToken)
    expect(text).not.toContain(refreshToken)
  })
})

contractOfCore('secrets', (createApp) => {
  it('are cut from the words of a failed refresh', async () => {
    const refresh = ({ accessToken, refreshToken }) => {
      throw new Error(
        `No route to /renew?t=${encodeURIComponent(refreshToken)} with ${accessToken} and ${refreshToken}`,
      )
    }
    const app = await createApp({ user: null, backend: { refresh } })
    await app.session.signIn({ accessToken: 'a-secret', refreshToken: 'r/secret' })
    const { error } = await app.request('/orders', {}, 1200)
    expect(error.message).toContain('No route to /renew')
    expect(inspect([error, app.events()], { depth: 9 })).not.toContain('secret')
  })

  it("in a request's query stay out of events", async () => {
    const app = await createApp()
    await app.request('/orders?key=secret')
    expect(app.events('sent')).toEqual([{ id: 1, url: `${API}/orders` }])
  })

  it("go to every apiUrl, and the backend's standing headers go with all under them", async () => {
    const app = await createApp({
      apiUrl: [API, `${ELSEWHERE}/files/`],
      publicPaths: ['/open'],
      backend: { headers: () => ({ 'X-Tenant': '1' }) },
    })
    app.server.expire()
    await app.request('/open')
    await app.request()
    await app.request('/orders', { headers: { 'x-tenant': '2' } })
    expect(app.server.requests.map(({ headers }) => headers['x-tenant'])).toEqual(['1', '1', '1', '1', '2'])
    await app.request(`${ELSEWHERE}/other`)
    await app.request(`${ELSEWHERE}/files`)
    expect(app.strays.map((headers) => [headers['x-tenant'], !!headers.authorization])).toEqual([
      [undefined, false],
      ['1', true],
    ])
  })
})
