import { browser } from 'tokenlatch/browser'
import { describe, expect, it, vi } from 'vitest'
import { CLIENTS, redirectTo, serve, sessionFor, tokensAt } from '../support/node-clients.js'

const PAGE = [200, { 'content-type': 'text/html' }, '<h1>Sign in</h1>']

describe.each(Object.keys(CLIENTS))('a redirect to the login page, over %s', (client) => {
  async function setUp({ location = '/login?next=%2Fapi', hasPage = true, ...options } = {}) {
    const api = await serve({ '/': PAGE, '/login': PAGE })
    api.routes['/api/orders'] = ({ headers }) => (headers.authorization === 'Bearer two' ? [200] : redirectTo(location))
    const platform = { ...browser(), currentUrl: () => (hasPage ? `${api.origin}/` : undefined) }
    const session = await sessionFor(api, { platform, loginUrl: '/login', ...options })
    const send = CLIENTS[client](session)
    return { api, session, get: (path = '/api/orders', init) => send(api.origin + path, init) }
  }

  it.each([
    ['a plain backend', {}],
    ['an envelope', { backend: { envelope: true } }],
    ['a classifier that knows nothing of it', { backend: { classify: () => undefined } }],
    ['a host with no page', { hasPage: false }],
    ['a guest', { token: null }],
  ])('leads to login, with %s', async (_, options) => {
    const { session, get } = await setUp(options)
    await expect(get()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect([session.getState().status, session.onLoginRequired.mock.calls.length]).toEqual(['signedOut', 1])
  })

  it('is refreshed and replayed, where a refresh helps', async () => {
    const { api, get } = await setUp({ backend: { refresh: async () => ({ accessToken: 'two' }) } })
    expect([(await get()).status, tokensAt(api).pop()]).toEqual([200, 'two'])
  })

  it('counts when the page refuses the method', async () => {
    const { api, get } = await setUp()
    api.routes['/login'] = [405]
    await expect(get('/api/orders', { method: 'DELETE' })).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it('counts when the page is on another origin', async () => {
    const sso = await serve({ '/login': PAGE })
    const { get } = await setUp({ loginUrl: `${sso.origin}/login`, location: `${sso.origin}/login?service=a` })
    await expect(get()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it.each([
    ['/', '/'],
    ['/', '/?saved=1'],
    ['/', '/files/1'],
    ['#/login', '/'],
    ['/#/login', '/'],
    ['/#/login', '/#/orders'],
    ['/login', '/login-help'],
    ['/?page=login', '/?page=orders'],
  ])('is not seen, with a loginUrl of %s, in one to %s', async (loginUrl, location) => {
    const { session, get } = await setUp({ loginUrl, location })
    expect([(await get()).status, session.getState().status]).toEqual([200, 'signedIn'])
  })

  it.each([true, false])("is not seen in one to another origin's /login (a page: %s)", async (hasPage) => {
    const other = await serve({ '/login': PAGE })
    const { get } = await setUp({ hasPage, location: `${other.origin}/login` })
    expect((await get()).status).toBe(200)
  })

  it('is not seen in a request for that page', async () => {
    const { api, session, get } = await setUp({ loginUrl: '/api/login' })
    expect((await get('/api/login')).status).toBe(200)
    api.routes['/api/login'] = ({ method }) => (method === 'POST' ? redirectTo('/api/login?error') : PAGE)
    expect((await get('/api/login', { method: 'POST' })).status).toBe(200)
    expect(session.getState().status).toBe('signedIn')
  })

  it("is the caller's to read with authMode 'attach'", async () => {
    const { session, get } = await setUp()
    expect((await get('/api/orders', { authMode: 'attach' })).text).toBe(PAGE[2])
    expect(session.getState().status).toBe('signedIn')
  })

  it('is not the only one that a classifier can tell, by `url` and `hadToken`', async () => {
    const classify = vi.fn()
    const { api, session, get } = await setUp({ location: '/moved?a=1', backend: { envelope: true, classify } })
    await get()
    await session.signOut()
    await get('/api/news')
    expect(classify.mock.calls.flat()).toMatchObject([
      { url: `${api.origin}/moved?a=1`, hadToken: true },
      { url: `${api.origin}/api/news`, hadToken: false },
    ])
  })
})
