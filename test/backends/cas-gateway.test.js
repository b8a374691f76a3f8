import { casGateway } from 'tokenlatch/backends'
import { describe, expect, it } from 'vitest'
import { API, fateAfter, openApp, openPreset, refreshAgainst, startServer } from '../support/manual-app.js'

const PATH = '/api/plm/orders?back_to=https://api.example.com/plm/index'
const SSO = 'https://sso.example.com/cas/login'
const PAIR = { body: { data: { newAccessToken: 'a', newRefreshToken: 'r' } } }

async function signedIn(options) {
  const server = startServer('casGateway', { loginUrl: SSO, ...options })
  const app = openPreset('casGateway', { loginUrl: undefined })
  app.logIn = (username, password) => app.postLogin('/auth/login', { username, password })
  await app.logIn('admin', 'admin')
  return { server, app }
}

describe("the manual's set-up", () => {
  it("passes the refusal's service to the refresh, and stores each new pair", async () => {
    const { server, app } = await signedIn()
    for (let round = 0; round < 2; round++) {
      server.expire()
      expect((await app.get(PATH)).data.user.username).toBe('admin')
    }
    expect(server.calls('refresh').map(({ body, headers }) => [body.service, headers.authorization])).toEqual(
      Array(2).fill([API + PATH, undefined]),
    )
    expect(new Set(server.requests.map(({ headers }) => headers['x-requested-with']))).toEqual(
      new Set(['XMLHttpRequest']),
    )
    expect(server.reuses).toBe(0)
  })

  it("follows a 303 to the server's login page, and returns to the service", async () => {
    const { server, app } = await signedIn()
    server.revoke()
    await expect(app.get(PATH)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(app.platform.navigations).toEqual([`${SSO}?service=${encodeURIComponent(API + PATH)}`])
    app.platform.page = app.platform.navigations[0]
    await app.logIn('admin', 'admin')
    expect(app.session.getReturnUrl()).toBe(API + PATH)
  })

  it('follows the 303 of a refused refresh', async () => {
    const { server, app } = await signedIn()
    server.expire()
    const refresh = server.hold('refresh')
    const outcome = app.get(PATH).catch((error) => error.code)
    await refresh.arrived
    server.revoke()
    refresh.release()
    expect(await outcome).toBe('AUTH_INVALID')
    expect(app.platform.navigations).toEqual([`${SSO}?service=${encodeURIComponent(API + PATH)}`])
  })

  it('does not follow a login URL on an origin that is not trusted', async () => {
    const { server, app } = await signedIn({ loginUrl: 'https://other.example.com/cas/login' })
    server.revoke()
    await expect(app.get(PATH)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(app.platform.navigations).toEqual([])
  })

  it('refreshes on demand, and logs out with both tokens', async () => {
    const { server, app } = await signedIn()
    await app.session.refresh()
    await app.session.signOut()
    expect(server.requests.map(({ kind, outcome }) => `${kind} ${outcome}`)).toEqual([
      'login ok',
      'refresh ok',
      'logout ok',
    ])
  })

  it('rejects a failed login', async () => {
    const { app } = await signedIn()
    await expect(app.logIn('admin', 'wrong')).rejects.toThrow('no access token')
  })
})

it('sends its header to routes outside apiUrl', async () => {
  const urls = { refresh: `${API}/auth/refresh`, logout: `${API}/auth/logout` }
  const server = startServer('casGateway', { apiUrl: `${API}/api`, urls })
  const app = openApp(casGateway({ refreshUrl: urls.refresh, logoutUrl: urls.logout }), { apiUrl: `${API}/api` })
  await app.session.signIn(server.login())
  server.expire()
  await app.get('/plm/orders')
  await app.session.signOut()
  expect(
    [...server.calls('refresh'), ...server.calls('logout')].map(({ headers }) => headers['x-requested-with']),
  ).toEqual(Array(2).fill('XMLHttpRequest'))
})

describe('the service of a refresh', () => {
  it("is the request's, else the last that worked, else the option", async () => {
    const backend = casGateway({ service: 'https://h/api/a/option' })
    const used = async (service, reply = PAIR) =>
      (await refreshAgainst(backend, reply, { service })).sent[0].json.service
    expect(await used(undefined)).toBe('https://h/api/a/option')
    expect(await used('https://h/api/a/worked')).toBe('https://h/api/a/worked')
    expect(await used('https://h/api/a/failed', { status: 500 })).toBe('https://h/api/a/failed')
    expect(await used('https://h/orders')).toBe('https://h/api/a/worked')
  })

  it.each([undefined, 'https://h/api/orders', 'https://h/api/a/b c', '/api/a/b', 'h/api/a/b', 'h/api/a/b/'])(
    'is never %j',
    async (service) => {
      const { result, sent } = await refreshAgainst(casGateway(), PAIR, { service })
      expect([result.message, sent]).toEqual([expect.stringContaining('option service'), []])
    },
  )
})

it('takes a 303 that has a Location for an ordinary redirect', () => {
  expect(casGateway().classify({ status: 303, headers: { location: '/orders/7' } })).toBeUndefined()
})

it.each([
  [200, { code: 'any', ...PAIR.body }, 'renewed'],
  [200, { accessToken: 'a', refreshToken: 'r' }, 'renewed'],
  [303, '', 'AUTH_INVALID'],
  [401, { code: 'A0311' }, 'AUTH_INVALID'],
  [500, { code: 500 }, /^kept: .*500/],
])('takes HTTP %i %j to a refresh as %s', async (status, body, fate) => {
  expect(await fateAfter(casGateway({ service: 'https://h/api/a/b' }), status, body)).toMatch(fate)
})
