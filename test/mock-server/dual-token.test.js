import { expect, it } from 'vitest'
import { start, startSignedIn } from './wire.js'

const LOGIN = '/user/user/login'

it('logs in once with each code, or with a password', async () => {
  const { call, outcomes } = start('dualToken')
  expect((await call(LOGIN, { json: { code: 'abc' } })).body).toEqual({
    code: 1,
    data: {
      accessToken: expect.any(String),
      refreshToken: expect.any(String),
      accessExpiresIn: 900_000,
      refreshExpiresIn: 604_800_000,
      userId: '1',
    },
  })
  expect((await call(LOGIN, { json: { code: 'abc' } })).body.code).toBe(0)
  expect((await call(LOGIN, { json: { code: 'viewer:1' } })).body.data.userId).toBe('2')
  await call(LOGIN, { json: { username: 'viewer', password: 'viewer' } })
  await call(LOGIN, { json: { username: 'viewer', password: 'admin' } })
  expect(outcomes()).toEqual(['ok', 'badLogin', 'ok', 'ok', 'badLogin'])
})

it.each(
  [false, true].flatMap((envelope) => [
    ['expire', 'ACCESS_TOKEN_EXPIRED', envelope],
    ['revoke', 'AUTH_INVALID', envelope],
    ['kick', 'TOKEN_INVALID', envelope],
  ]),
)('after %s says %s (envelope: %s)', async (control, error, envelope) => {
  const { server, get } = startSignedIn({ envelope })
  server[control]()
  expect(await get()).toMatchObject({ status: envelope ? 200 : 401, body: { code: 401, error } })
})

it('refuses wrong wire forms', async () => {
  const {
    tokens: { accessToken, refreshToken },
    call,
    get,
    refresh,
    outcomes,
  } = startSignedIn()
  await call('/orders', { headers: { authorization: accessToken } })
  await get('/orders', `Bearer ${accessToken}`)
  await call(`/user/user/refresh-token?refreshToken=${refreshToken}`, { method: 'POST' })
  await call('/user/user/refresh-token', { json: { refreshToken } })
  expect((await refresh(refreshToken, { method: 'GET' })).status).toBe(405)
  expect(outcomes()).toEqual(['missing', 'invalid', 'invalid', 'badRequest', 'badRequest'])
})

it('moves its header and routes, and logs out', async () => {
  const { server, tokens, call, outcomes } = startSignedIn({
    header: 'X-Token',
    urls: { logout: 'https://auth.test/bye' },
  })
  const init = { method: 'POST', headers: { 'x-token': tokens.accessToken } }
  await call(server.urls.logout, init)
  await call('/orders', init)
  expect(server.requests[0]).toMatchObject({ kind: 'logout', url: 'https://auth.test/bye' })
  expect(outcomes()).toEqual(['ok', 'revoked'])
})
