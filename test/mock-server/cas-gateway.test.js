import { expect, it } from 'vitest'
import { API, jwtClaims, start } from './wire.js'

const SCRIPT = { 'x-requested-with': 'XMLHttpRequest' }
const SERVICE = `${API}/plm/orders?back_to=https://host.test/plm/index`
const LOGIN_URL = `https://host.test/cas/login?service=${encodeURIComponent(SERVICE)}`

function signedIn(options) {
  const started = start('casGateway', options)
  const { accessToken, refreshToken } = started.server.login().data
  return {
    ...started,
    refreshToken,
    headers: { ...SCRIPT, authorization: `Bearer ${accessToken}` },
    refresh: (service, headers = SCRIPT) =>
      started.call('/auth/login/refreshToken', { json: { refreshToken, service }, headers }),
  }
}

it('reports expiry with no content type, and refreshes with that service', async () => {
  const { server, call, headers, refresh } = signedIn()
  server.expire()
  const refusal = await call(SERVICE, { headers })
  expect(refusal).toEqual({
    status: 401,
    headers: {},
    body: { code: 'A0311', message: expect.any(String), service: SERVICE },
  })
  const { data } = (await refresh(refusal.body.service)).body
  expect(Object.keys(data)).toEqual(['newAccessToken', 'newRefreshToken'])
  expect(
    Object.values(data)
      .map(jwtClaims)
      .map(({ iat, exp }) => exp - iat),
  ).toEqual([900, 604_800])
})

it('accepts the service that it gave for a URL of another shape', async () => {
  const { server, call, headers, refresh, outcomes } = signedIn()
  server.expire()
  await refresh((await call('/orders', { headers })).body.service)
  expect(outcomes()).toEqual(['expired', 'ok'])
})

it.each([undefined, '', 'https://host.test/plm/index', `${API}/orders`, 'x/api/a/b', `${API}/plm/a b`])(
  'throws on the service %j, and spends no token',
  async (service) => {
    const { refresh } = signedIn()
    expect([(await refresh(service)).status, (await refresh(SERVICE)).status]).toEqual([500, 200])
  },
)

it('answers no token, a dead token and a failed refresh with a 303 and no Location', async () => {
  const { server, call, headers, refresh } = signedIn()
  server.revoke()
  for (const reply of [
    await call(SERVICE, { headers: SCRIPT }),
    await call(SERVICE, { headers }),
    await refresh(SERVICE),
  ]) {
    expect(reply).toEqual({
      status: 303,
      headers: { 'content-type': 'application/json' },
      body: { code: 303, url: LOGIN_URL },
    })
  }
})

it('really redirects without X-Requested-With', async () => {
  const {
    server,
    call,
    headers: { authorization },
    refresh,
  } = signedIn()
  server.expire()
  for (const reply of [
    await call(SERVICE),
    await call(SERVICE, { headers: { authorization } }),
    await refresh(SERVICE, {}),
  ]) {
    expect(reply).toEqual({ status: 302, headers: { location: LOGIN_URL }, body: '' })
  }
})

it.each([
  ['https://cas.test/login?lang=en', `https://cas.test/login?lang=en&service=${encodeURIComponent(SERVICE)}`],
  ['https://app.test/?v=1#/login', `https://app.test/?v=1#/login?service=${encodeURIComponent(SERVICE)}`],
  [(service) => `https://app.test/${service.length}`, `https://app.test/${SERVICE.length}`],
])('builds the login URL from %s', async (loginUrl, url) => {
  expect((await signedIn({ loginUrl }).call(SERVICE, { headers: SCRIPT })).body.url).toBe(url)
})

it('logs out only with both tokens', async () => {
  const { call, headers, refreshToken, outcomes } = signedIn()
  await call('/auth/logout', { json: {}, headers })
  await call('/auth/logout', { json: { refreshToken }, headers: SCRIPT })
  await call('/auth/logout', { json: { refreshToken }, headers })
  await call(SERVICE, { headers })
  await call('/auth/login', { json: { username: 'admin', password: 'admin' } })
  expect(outcomes()).toEqual(['badRequest', 'badRequest', 'ok', 'revoked', 'ok'])
})
