import { expect, it } from 'vitest'
import { start } from './wire.js'

const REFRESH = '/user/user/refresh-token'
const include = { method: 'POST', credentials: 'include' }

it('keeps the refresh token out of bodies, and takes it only from a request with credentials', async () => {
  const { server, call, outcomes } = start('dualToken', { cookie: 'refresh' })
  expect(server.login().data).not.toHaveProperty('refreshToken')
  await call(REFRESH, { method: 'POST' })
  const { body, headers } = await call(REFRESH, include)
  await call(REFRESH, include)
  expect(body.data).not.toHaveProperty('refreshToken')
  expect(headers['set-cookie']).toMatch(/^refresh_token=\S+; .*HttpOnly/)
  expect(outcomes()).toEqual(['missing', 'ok', 'ok'])
})

it('keeps the old cookie when the reply that rotated it is lost', async () => {
  const { server, call, outcomes } = start('dualToken', { cookie: 'refresh' })
  server.login()
  server.fail('refresh', 'lostReply')
  await expect(call(REFRESH, include)).rejects.toThrow(TypeError)
  await call(REFRESH, include)
  expect(outcomes()).toEqual(['ok', 'reused'])
})

it('runs a cookie-only session from login to logout', async () => {
  const { call, outcomes } = start('saToken', { cookie: 'session' })
  const login = (init) => call('/user/doLogin', { json: { username: 'admin', password: 'admin' }, ...init })
  await login()
  await call('/orders', include)
  expect((await login(include)).body).toEqual({ code: 200, msg: 'ok', data: null })
  await call('/orders')
  await call('/orders', include)
  await call('/user/logout', include)
  await call('/orders', include)
  expect(outcomes()).toEqual(['ok', 'missing', 'ok', 'missing', 'ok', 'ok', 'missing'])
})

it('refreshes a cookie-only session in a dialect with a prefix', async () => {
  const { server, call, outcomes } = start('oauth2', { cookie: 'session' })
  expect(server.login()).toEqual({ token_type: 'Bearer', expires_in: 900 })
  server.expire()
  await call('/orders', include)
  await call('/oauth/token', { form: { grant_type: 'refresh_token', client_id: 'app' }, ...include })
  await call('/orders', include)
  expect(outcomes()).toEqual(['expired', 'ok', 'ok'])
})
