import { oauth2 } from 'tokenlatch/backends'
import { expect, it } from 'vitest'
import { fateAfter, OAUTH_URLS, openPreset, refreshAgainst, startServer } from '../support/manual-app.js'

const backend = oauth2({ refreshUrl: OAUTH_URLS.refresh, clientId: 'app' })

function setUp(options) {
  const server = startServer('oauth2', { urls: OAUTH_URLS, clientId: 'app', ...options })
  const app = openPreset('oauth2')
  async function logIn(password = 'viewer') {
    const body = new URLSearchParams({ grant_type: 'password', username: 'viewer', password, client_id: 'app' })
    const response = await server.fetch(OAUTH_URLS.login, { method: 'POST', body })
    await app.session.signIn(await response.json())
  }
  return { server, app, logIn }
}

it('logs in, refreshes and revokes as the manual shows', async () => {
  const { server, app, logIn } = setUp()
  await logIn()
  server.expire()
  expect((await app.get()).user.username).toBe('viewer')
  const headers = await app.session.getHeaders()
  await app.session.signOut()
  expect(server.calls('refresh')[0].body).toEqual({
    grant_type: 'refresh_token',
    refresh_token: expect.any(String),
    client_id: 'app',
  })
  expect(server.calls('logout')[0].body).toEqual({ token: expect.any(String), client_id: 'app' })
  expect((await server.fetch(`${app.session.apiUrl}/orders`, { headers })).status).toBe(401)
})

it('rejects a failed login', async () => {
  await expect(setUp().logIn('wrong')).rejects.toThrow(/no access token.*error/)
})

it('hands over insufficient_scope, and names the scope', async () => {
  const { app, logIn } = setUp({ routes: { '/orders': { permission: 'order.delete' } } })
  await logIn()
  expect((await app.api(`${app.session.apiUrl}/orders`)).status).toBe(403)
  expect(app.events('forbidden')).toMatchObject([{ requirement: 'order.delete' }])
})

it("reads seconds, 0 as no limit, and the ID token's subject", () => {
  const id_token = `e30.${Buffer.from('{"sub":"u7"}').toString('base64url')}.x`
  const reply = { access_token: 'a', refresh_token: 'r', expires_in: 60, refresh_expires_in: 0, id_token }
  const grant = { accessToken: 'a', refreshToken: 'r', accessTtlMs: 60_000, userId: 'u7' }
  expect([reply, { data: reply }].map(backend.readGrant)).toEqual([grant, grant])
})

it('revokes the access token if there is no other, and nothing without a revokeUrl', async () => {
  const sent = []
  const context = { accessToken: 'a', send: async (request) => sent.push(request) }
  await backend.signOut(context)
  await oauth2({ refreshUrl: '/token', clientId: 'app', revokeUrl: '/revoke' }).signOut(context)
  expect(sent).toEqual([{ url: '/revoke', form: { token: 'a', client_id: 'app' } }])
})

it.each([
  [400, { error: 'invalid_grant' }, 'AUTH_INVALID'],
  [403, { error: 'invalid_grant' }, 'AUTH_INVALID'],
  [401, { error: 'invalid_token' }, 'AUTH_INVALID'],
  [401, { error: 'invalid_client' }, /^kept: .*invalid_client/],
  [400, { error: 'invalid_request' }, 'AUTH_INVALID'],
  [400, { error: 'unauthorized_client' }, /^kept: .*unauthorized_client/],
  [400, { error: 'temporarily_unavailable' }, /^kept: .*400/],
  [200, { access_token: 'access-2' }, 'renewed'],
])('takes HTTP %i %j to a refresh as %s', async (status, body, fate) => {
  expect(await fateAfter(backend, status, body)).toMatch(fate)
})

it('sends the scope with each refresh', async () => {
  const scoped = oauth2({ refreshUrl: '/token', clientId: 'app', scope: 'api://app/read offline_access' })
  const { sent } = await refreshAgainst(scoped, { body: { access_token: 'access-2' } })
  expect(sent[0].form.scope).toBe('api://app/read offline_access')
})
