import { afterEach, expect, it, vi } from 'vitest'
import { start } from './wire.js'

afterEach(() => vi.useRealTimers())

function signedIn(options) {
  const started = start('yudao', options)
  const tokens = started.server.login().data
  const send = (path, token, init) =>
    started.call(path, { headers: { 'tenant-id': '1', ...(token && { authorization: `Bearer ${token}` }) }, ...init })
  const refresh = (encoding = 'form') =>
    send('/system/auth/refresh-token', undefined, { [encoding]: { refreshToken: tokens.refreshToken } })
  return { ...started, tokens, send, refresh }
}

it("logs in with an expiry on the server's clock", async () => {
  vi.useFakeTimers({ now: 1_000_000 })
  const { send } = signedIn({ clockOffsetMs: -5000 })
  expect(
    (await send('/system/auth/login', undefined, { json: { username: 'admin', password: 'admin' } })).body,
  ).toMatchObject({ code: 0, data: { userId: 1, expiresTime: 2_795_000 } })
  expect(start('yudao', { apiUrl: 'https://host.test/app-api/' }).server.urls.login).toBe(
    'https://host.test/app-api/member/auth/login',
  )
})

it('keeps the refresh token, and kills earlier access tokens, whose logout then revokes nothing', async () => {
  const { tokens, send, refresh, outcomes } = signedIn()
  const { accessToken, refreshToken } = (await refresh()).body.data
  expect(refreshToken).toBe(tokens.refreshToken)
  expect(await send('/orders', tokens.accessToken)).toMatchObject({ status: 200, body: { code: 401 } })
  expect((await send('/system/auth/logout', tokens.accessToken, { method: 'POST' })).body.code).toBe(0)
  await send('/orders', accessToken)
  await send('/system/auth/logout', accessToken, { method: 'POST' })
  expect((await refresh()).body).toMatchObject({ code: 400, msg: '无效的刷新令牌' })
  expect(outcomes()).toEqual(['ok', 'superseded', 'superseded', 'ok', 'ok', 'revoked'])
})

it('refuses a refresh in JSON, and an expired one with code 401', async () => {
  vi.useFakeTimers()
  const { refresh } = signedIn({ refreshTtlMs: 1000 })
  expect((await refresh('json')).body.code).toBe(400)
  vi.advanceTimersByTime(1000)
  expect((await refresh()).body.code).toBe(401)
})

it.each([
  [undefined, 400],
  ['undefined', 400],
  ['9', 1002015000],
  ['2', 1002015001],
  ['3', 1002015002],
  ['4', 403],
])('answers a refresh for the tenant %s with code %i, and keeps the grant', async (tenant, code) => {
  const { server, call, tokens, refresh, outcomes } = signedIn({
    tenants: { 2: 'disabled', 3: 'expired', 4: 'active' },
  })
  const headers = tenant && { 'tenant-id': tenant }
  const reply = await call(server.urls.refresh, { form: { refreshToken: tokens.refreshToken }, headers })
  await refresh()
  expect([reply.status, reply.body.code, ...outcomes()]).toEqual([200, code, 'tenant', 'ok'])
})

it("refuses a user another tenant's data", async () => {
  const { call, tokens } = signedIn({ users: { admin: {}, viewer: { tenantId: 2 } } })
  const headers = { 'tenant-id': '2', authorization: `Bearer ${tokens.accessToken}` }
  expect((await call('/orders', { headers })).body.code).toBe(403)
})
