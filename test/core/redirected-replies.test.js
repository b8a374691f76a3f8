// What a reply may do to the session, by where the transport says that it came from.
import { describe, expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance } from '../support/fake-time.js'
import { API, GRANT, open } from '../support/sessions.js'

const ORDERS = `${API}/orders`
const LOGIN = 'http://localhost:3000/login'
const CDN = 'https://cdn.test/file'

async function answered(outcome, { url = ORDERS, authMode, method, ...options } = {}) {
  const app = open(options)
  await app.session.signIn(GRANT)
  await advance(5000)
  const send = async () => ({ status: 200, headers: () => ({}), body: () => '', ...outcome })
  await app.session.execute({ url, authMode, method, send }).catch(() => {})
  return app
}

describe('a 401', () => {
  it.each([
    [{ url: ORDERS }],
    [{ url: `${ORDERS}?page=2` }],
    [{ url: `${API}/moved` }],
    [{ url: `${API}/moved`, redirects: [`${API}/moved`] }],
    [{ url: CDN, redirects: [] }],
  ])("is the API's own, and ends the session: %j", async (route) => {
    expect((await answered({ status: 401, ...route })).status()).toBe('signedOut')
  })

  it.each([
    [{ url: CDN }],
    [{ url: 'https://cdn.test/v1/orders' }],
    [{ url: CDN, redirects: [CDN] }],
    [{ url: ORDERS, redirects: [CDN, ORDERS] }],
    [{ url: 'https://me@api.test/v1/orders' }],
  ])("is another origin's, and has no say: %j", async (route) => {
    const app = await answered({ status: 401, ...route })
    expect([app.status(), app.events('refused')]).toEqual(['signedIn', []])
  })
})

describe('a redirect to the login page', () => {
  const onServer = () => Object.assign(fakePlatform(), { page: undefined, currentUrl: undefined })

  it.each([
    ['in a page', `${LOGIN}?from=orders`, () => ({})],
    [
      "on the API's origin, where there is no page",
      'https://api.test/login?from=orders',
      () => ({ platform: onServer() }),
    ],
  ])('is a refusal %s', async (_, url, options) => {
    expect((await answered({ url }, options())).status()).toBe('signedOut')
  })

  it.each([
    ["the API's /login, where the page has its own", 'https://api.test/login', () => ({})],
    ["another origin's /login, where there is no page", 'https://cdn.test/login', () => ({ platform: onServer() })],
    ['another path, where there is no page', 'https://api.test/home', () => ({ platform: onServer() })],
    ['a login page that is the home page too', 'http://localhost:3000/', () => ({ loginUrl: '/' })],
  ])('is not one to %s', async (_, url, options) => {
    expect((await answered({ url }, options())).status()).toBe('signedIn')
  })

  it('is no refusal of a request for that page', async () => {
    const route = { url: `${LOGIN}?lang=en`, redirects: [`${LOGIN}?lang=en`] }
    expect((await answered(route, { url: LOGIN, apiUrl: '/' })).status()).toBe('signedIn')
  })
})

describe.each(['required', 'attach'])("with authMode '%s', a reply", (authMode) => {
  it.each([
    [ORDERS, 60_000],
    [`${API}/moved`, 60_000],
    [CDN, 55_000],
  ])('from %s leaves a sliding token %i ms', async (url, leftMs) => {
    const app = await answered({ url }, { authMode, backend: { slidingTtlMs: 60_000 } })
    expect(app.session.getState().expiresAt - Date.now()).toBe(leftMs)
  })
})

describe.each([
  [`${API}/moved`, true],
  [CDN, false],
  [LOGIN, false],
])('the headers of a reply from %s', (url, areRead) => {
  it(`are read for a renewal: ${areRead}`, async () => {
    const readRenewal = vi.fn()
    await answered({ url }, { backend: { readRenewal } })
    expect(readRenewal.mock.calls.length > 0).toBe(areRead)
  })

  it(`are shown to shouldResend: ${areRead}`, async () => {
    const shouldResend = vi.fn()
    await answered({ url }, { backend: { signRequest: () => ({}), shouldResend } })
    expect(shouldResend.mock.calls.length > 0).toBe(areRead)
  })
})

it.each([
  [ORDERS, 'renewed'],
  [`${API}/moved`, 'access-1'],
])("takes a POST's reply from %s for a cache's only after a redirect", async (url, token) => {
  const backend = { readRenewal: () => ({ accessToken: 'renewed' }) }
  const app = await answered({ url, headers: () => ({ age: '30' }) }, { method: 'POST', backend })
  expect(await app.session.getToken()).toBe(token)
})
