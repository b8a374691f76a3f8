import { afterEach, expect, it, vi } from 'vitest'
import { bearer, jwtClaims, start } from './wire.js'

afterEach(() => vi.useRealTimers())

const refreshForm = (token) => ({ grant_type: 'refresh_token', refresh_token: token, client_id: 'app' })
const challenge = ({ status, headers }) => [status, headers['www-authenticate']]

it('logs in, rotates, and answers a reuse with invalid_grant', async () => {
  const { server, call } = start('oauth2', { refreshTtlMs: Infinity })
  const login = { grant_type: 'password', username: 'admin', password: 'admin', client_id: 'app' }
  const { body } = await call('/oauth/token', { form: login })
  expect(body).toMatchObject({ token_type: 'Bearer', expires_in: 900, refresh_expires_in: 0 })
  const form = refreshForm(body.refresh_token)
  expect((await call('/oauth/token', { form })).body.refresh_token).not.toBe(body.refresh_token)
  expect(await call('/oauth/token', { form })).toMatchObject({ status: 400, body: { error: 'invalid_grant' } })
  expect(server.requests.map(({ kind }) => kind)).toEqual(['login', 'refresh', 'refresh'])
})

it("dates its JWTs by the server's clock", () => {
  vi.useFakeTimers({ now: 1_000_000 })
  const { server } = start('oauth2', { clockOffsetMs: 60_000 })
  expect(jwtClaims(server.login('viewer').access_token)).toMatchObject({ sub: '2', iat: 1060, exp: 1960 })
  expect(start('oauth2', { jwt: false }).server.login().access_token).not.toContain('.')
})

it.each([
  ['JSON', (form) => ({ json: form }), 400, 'invalid_request'],
  ['no token', (form) => ({ form: { ...form, refresh_token: '' } }), 400, 'invalid_request'],
  ['no client', (form) => ({ form: { ...form, client_id: '' } }), 401, 'invalid_client'],
  ['another client', (form) => ({ form: { ...form, client_id: 'other' } }), 401, 'invalid_client'],
  ['a wrong grant type', (form) => ({ form: { ...form, grant_type: 'refresh' } }), 400, 'unsupported_grant_type'],
])('refuses a refresh with %s', async (_name, toInit, status, error) => {
  const { server, call } = start('oauth2', { clientId: 'app' })
  expect(await call('/oauth/token', toInit(refreshForm(server.login().refresh_token)))).toMatchObject({
    status,
    body: { error },
  })
})

it('challenges as RFC 6750 says', async () => {
  const { server, call } = start('oauth2', { routes: { '/users': { permission: 'user.add' } } })
  const viewer = bearer(server.login('viewer').access_token)
  expect(challenge(await call('/users'))).toEqual([401, 'Bearer realm="api"'])
  expect(challenge(await call('/users', viewer))).toEqual([
    403,
    'Bearer realm="api", error="insufficient_scope", scope="user.add"',
  ])
  server.expire()
  expect(challenge(await call('/users', viewer))).toEqual([401, 'Bearer realm="api", error="invalid_token"'])
})

it('wants a new token after a step-up, by login or by refresh', async () => {
  const { server, call, outcomes } = start('oauth2', { routes: { '/pay': { stepUp: 'mfa' } } })
  const weak = server.login()
  const strong = server.passStepUp('mfa')
  expect(challenge(await call('/pay', bearer(weak.access_token)))).toEqual([
    401,
    'Bearer realm="api", error="insufficient_user_authentication", acr_values="mfa"',
  ])
  await call('/pay', bearer(strong.access_token))
  await call('/pay', bearer((await call('/oauth/token', { form: refreshForm(weak.refresh_token) })).body.access_token))
  const form = { grant_type: 'password', username: 'viewer', password: 'viewer', client_id: 'app', acr_values: 'mfa' }
  await call('/pay', bearer((await call('/oauth/token', { form })).body.access_token))
  expect(outcomes()).toEqual(['stepUp', 'ok', 'ok', 'ok', 'ok', 'ok'])
})

it('revokes a grant, and answers 200 to an unknown token too', async () => {
  const { server, call, outcomes } = start('oauth2')
  const tokens = server.login()
  for (const token of ['junk', tokens.refresh_token]) {
    expect((await call('/oauth/revoke', { form: { token, client_id: 'app' } })).status).toBe(200)
    await call('/orders', bearer(tokens.access_token))
  }
  expect(outcomes()).toEqual(['invalid', 'ok', 'ok', 'revoked'])
})
