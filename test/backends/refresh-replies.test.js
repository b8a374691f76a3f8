import { casGateway, dualToken, oauth2, yudao } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { GRANT, open } from '../support/sessions.js'
import { fakePlatform } from '../support/fake-platform.js'
import { outcomeOf } from '../support/fake-time.js'

const PRESETS = {
  oauth2: oauth2({ refreshUrl: '/token', clientId: 'app' }),
  dualToken: dualToken(),
  casGateway: casGateway({ service: 'https://h/api/a/b' }),
  yudao: yudao({ tenantId: 1 }),
}

/** What becomes of a session whose token is refused, and whose refresh calls all get this reply. */
async function fateOf(backend, status, body) {
  const send = vi.fn(async () => ({
    status,
    headers: {},
    body: typeof body === 'string' ? body : JSON.stringify(body),
  }))
  const app = open({ backend, platform: fakePlatform({ send }) })
  await app.session.signIn(GRANT)
  const refuseOld = (headers) => (Object.values(headers).join().includes('access-1') ? 401 : 200)
  const { error } = await outcomeOf(app.request(refuseOld), 2000)
  const calls = send.mock.calls.length
  if (!error) return calls === 1 && (await app.session.getToken())
  if (app.status() === 'signedIn') return calls === 3 && 'kept'
  return calls === 1 && app.platform.navigations.length === 1 && (app.platform.reported.length ? 'spent' : 'refused')
}

const table = (fate, rows) => rows.map((row) => [...row, fate])

describe.each(Object.entries(PRESETS))('%s', (_, backend) => {
  it.each([
    ...table('refused', [
      [
        400,
        { error: 'invalid_request', error_description: 'Refresh token has already been claimed by another client.' },
      ],
      [400, { error: 'interaction_required' }],
      [400, { __type: 'NotAuthorizedException', message: 'Refresh Token has expired' }],
      [400, { errors: [{ errorType: 'invalid_token' }] }],
      [400, ''],
      [400, 'error=invalid_grant'],
      [401, ''],
      [401, { code: 500, msg: 'No' }],
      [403, { error: 'access_denied' }],
      [403, 'Forbidden'],
      [410, ''],
      [422, { detail: 'No' }],
      [200, { error: 'bad_refresh_token' }],
      [200, 'error=bad_refresh_token&error_description=It+is+incorrect.'],
      [200, { ok: false }],
      [200, { success: false }],
      [200, { message: 'Token expired' }],
      [200, 'Invalid refresh token'],
      [200, { code: 401 }],
      [200, { code: 400, msg: 'Jeton non valide' }],
      [200, { code: 'A0230' }],
      [200, { code: 1002000001, data: null }],
      [400, { code: 401, error: 'invalid_grant', access_token: 'access-1', data: { accessToken: 'access-1' } }],
    ]),
    ...table('kept', [
      ...[302, 404, 405, 408, 415, 429, 500, 503].map((status) => [status, { error: 'No' }]),
      [400, { error: 'temporarily_unavailable' }],
      [400, { __type: 'TooManyRequestsException' }],
      [403, { message: 'API rate limit exceeded' }],
      [200, 'error=server_error'],
      [200, 'Service Unavailable'],
      [200, { code: 503, data: { refreshToken: 'refresh-1' } }],
      [200, { code: '429' }],
      [200, { code: 404 }],
      [200, { error: { code: 500 } }],
      [200, '<!doctype html><script>const access_token = "a"</script>'],
      [200, 'Wi-Fi\n<html>Accept the terms</html>'],
      [400, '<h1>Bad request</h1>'],
      [403, '<html>Blocked</html>'],
    ]),
    ...table('spent', [
      [200, {}],
      [200, { token: 'access-2' }],
      [200, { code: 200, data: null }],
      [201, { result: { jwt: 'access-2', status: 'rate_limited' } }],
      [200, '{"access_token":"access-2","refresh_to'],
      [200, '<OAuth><access_token>access-2</access_token></OAuth>'],
      [200, { accessToken: '令牌', access_token: '令牌' }],
    ]),
    ...table('access-2', [
      ...[200, 0, 1, 'OK', 401, 500].map((code) => [
        200,
        { code, data: { accessToken: 'access-2', access_token: 'access-2' } },
      ]),
      [401, { accessToken: 'access-2', access_token: 'access-2' }],
      [200, { accessToken: 'access-2', access_token: 'access-2', data: { name: 'admin' } }],
      [200, 'accessToken=access%2D2&access_token=access%2D2&scope=&token_type=bearer'],
    ]),
  ])('takes HTTP %i %j as %s', async (status, body, fate) => {
    expect(await fateOf(backend, status, body)).toBe(fate)
  })
})

it.each([
  ['oauth2', 200, '', 'refused'],
  ['oauth2', 404, { error: 'invalid_grant' }, 'refused'],
  ['oauth2', 400, { error: 'invalid_grant', error_description: 'Invalid client session' }, 'refused'],
  ['oauth2', 503, { error: 'invalid_grant' }, 'kept'],
  ['oauth2', 401, '<html>Sign in to the proxy</html>', 'kept'],
  ['oauth2', 401, { error: { code: 'InvalidClient' } }, 'kept'],
  ['oauth2', 400, 'error=unsupported_grant_type', 'kept'],
  ['oauth2', 200, { error: 'incorrect_client_credentials' }, 'kept'],
  ['oauth2', 400, { error: 'invalid_request', error_description: 'client_secret is missing.' }, 'kept'],
  ['dualToken', 200, { code: 1, data: null }, 'spent'],
  ['dualToken', 200, { code: 0, data: { why: 'old' } }, 'refused'],
  ['casGateway', 200, { code: 'B0001' }, 'kept'],
  ['yudao', 200, { code: 0, data: null }, 'spent'],
  ['yudao', 200, { code: 400, msg: 'The tenant id is missing' }, 'kept'],
  ['yudao', 200, { code: 900 }, 'kept'],
  ['yudao', 200, { code: 1002020002 }, 'kept'],
])('%s takes HTTP %i %j as %s', async (name, status, body, fate) => {
  expect(await fateOf(PRESETS[name], status, body)).toBe(fate)
})

describe("a backend's own refresh", () => {
  const call = ({ refreshToken, send }) => send({ url: '/renew', json: { refreshToken } })
  const handsOver = { refresh: async (context) => (await call(context)).body }
  const digs = { refresh: async (context) => ({ accessToken: (await call(context)).body.data.pair.access }) }
  const throws = { refresh: (context) => call(context).then(() => Promise.reject(new Error('No token'))) }

  it.each([
    [handsOver, 200, { code: 200, data: { accessToken: 'access-2' } }, 'access-2'],
    [handsOver, 200, 'accessToken=access-2', 'access-2'],
    [handsOver, 200, { access: 'access-2' }, 'spent'],
    [handsOver, 401, { detail: 'No' }, 'refused'],
    [handsOver, 503, '', 'kept'],
    [digs, 200, { code: 0, data: { access: 'access-2' } }, 'spent'],
    [digs, 200, { code: 401, data: null }, 'refused'],
    [digs, 200, { code: -1, data: null }, 'kept'],
    [digs, 403, '<html>', 'kept'],
    [throws, 204, '', 'spent'],
    [throws, 200, { code: 0, msg: 'Busy' }, 'kept'],
    [throws, 400, { error: 'tenant' }, 'kept'],
  ])('%#: takes a reply as it should', async (backend, status, body, fate) => {
    expect(await fateOf(backend, status, body)).toBe(fate)
  })
})

describe('a login reply', () => {
  it.each([
    ['oauth2', 'access_token=access-2&expires_in=60'],
    ['dualToken', { code: 200, data: { accessToken: 'access-2' } }],
  ])('of %s may be %j', async (name, reply) => {
    const { session } = open({ backend: PRESETS[name] })
    await session.signIn(reply)
    expect(await session.getToken()).toBe('access-2')
  })

  it.each([
    ['oauth2', 'error=bad_verification_code'],
    ['dualToken', { code: 0, data: { accessToken: 'half-way' } }],
    ['yudao', { code: 1002000000, data: { accessToken: 'half-way' } }],
  ])('of %s that failed is rejected', (name, reply) =>
    expect(open({ backend: PRESETS[name] }).session.signIn(reply)).rejects.toThrow('no access token'),
  )
})
