import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { bearer, start } from './wire.js'

const MINUTE = 60_000
const phone = '13800000002'

beforeEach(() => vi.useFakeTimers())
afterEach(() => vi.useRealTimers())

it('logs in with a code that works once, for two minutes', async () => {
  const { server, call } = start('slidingToken')
  const askForCode = async () => (await call(`/user/code?phone=${phone}`, { method: 'POST' })).body.data
  const login = async (code) => (await call('/user/login', { json: { phone, code } })).body
  const refused = { success: false, errorMsg: '验证码错误' }
  const code = await askForCode()
  expect(await login('000000')).toEqual(refused)
  expect(await login(code)).toEqual({ success: true, data: expect.any(String) })
  expect(server.requests.at(-1).user).toBe('viewer')
  expect(await login(code)).toEqual(refused)
  const stale = await askForCode()
  vi.advanceTimersByTime(2 * MINUTE)
  expect(await login(stale)).toEqual(refused)
})

it('lives by use, on open routes too, and ends when idle', async () => {
  const { server, call, outcomes } = start('slidingToken', { routes: { '/shops': { access: 'public' } } })
  const init = { headers: { authorization: server.login().data } }
  for (const path of ['/orders', '/shops', '/orders']) {
    vi.advanceTimersByTime(29 * MINUTE)
    await call(path, init)
  }
  vi.advanceTimersByTime(30 * MINUTE)
  expect(await call('/orders', init)).toEqual({ status: 401, headers: {}, body: '' })
  expect(outcomes()).toEqual(['ok', 'ok', 'ok', 'expired'])
})

it.each([
  [9, 401],
  [10, 200],
])('as RuoYi, used after %i minutes, gives code %i at minute 31', async (minutes, code) => {
  const { server, call } = start('slidingToken', { style: 'ruoyi' })
  const init = bearer(server.login().token)
  vi.advanceTimersByTime(minutes * MINUTE)
  await call('/orders', init)
  vi.advanceTimersByTime((31 - minutes) * MINUTE)
  expect(await call('/orders', init)).toMatchObject({ status: 200, body: { code } })
})

it("can give the user's fields beside the token, and says 403 for no permission", async () => {
  const { server, call } = start('slidingToken', { style: 'profile', routes: { '/users': { permission: 'user.add' } } })
  const { token, ...user } = server.login('viewer').data
  expect(user).toEqual({ id: '2', username: 'viewer', roles: ['viewer'], permissions: ['*.read'] })
  expect((await call('/users', { headers: { authorization: token } })).body.code).toBe(403)
})
