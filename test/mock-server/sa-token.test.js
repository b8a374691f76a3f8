import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { start } from './wire.js'

beforeEach(() => vi.useFakeTimers())
afterEach(() => vi.useRealTimers())

const routes = {
  '/delete': { permission: 'user.delete' },
  '/pay': { stepUp: 'pay' },
  '/comment': { service: 'comment' },
}

function signedIn(options) {
  const started = start('saToken', { routes, ...options })
  const token = started.server.login('viewer').data.tokenValue
  const get = async (path = '/orders', satoken = token) => (await started.call(path, { headers: { satoken } })).body
  return { ...started, token, get }
}

it.each([
  ['1.46', 'expire', 'token 无效'],
  ['1.46', 'kick', 'token 已被踢下线'],
  ['1.46', 'replaceDevice', 'token 已被顶下线'],
  ['1.34', 'revoke', 'Token无效'],
  ['1.24', 'kick', 'Token已被踢下线'],
  ['1.34', 'replaceDevice', 'Token已被顶下线'],
])('in %s after %s says %s, with the token', async (version, control, words) => {
  const { server, token, get } = signedIn({ version })
  server[control]()
  expect(await get()).toEqual({ code: 500, msg: `${words}：${token}`, data: null })
})

it.each([
  ['1.46', 'token 已被冻结'],
  ['1.34', 'Token已过期'],
])('in %s freezes a token that is idle', async (version, words) => {
  const { token, get, outcomes } = signedIn({ version, idleMs: 1000, routes: { '/open': { access: 'public' } } })
  for (const path of ['/orders', '/orders', '/open']) {
    vi.advanceTimersByTime(900)
    await get(path)
  }
  vi.advanceTimersByTime(100)
  expect((await get()).msg).toBe(`${words}：${token}`)
  expect(outcomes()).toEqual(['ok', 'ok', 'ok', 'idle'])
})

it.each([
  ['plain', { code: 500, msg: '无此权限：user.delete' }],
  ['reworded', { code: 500, msg: '缺少权限：user.delete' }],
  ['byType', { code: 403, msg: '无此权限：user.delete' }],
  ['ownCode', { code: 11051 }],
  ['text', { code: 500, message: 'cn.dev33.satoken.exception.NotPermissionException: 无此权限：user.delete' }],
])('wraps an exception the %s way', async (errors, body) => {
  const { call, token } = signedIn({ errors })
  const type = errors === 'text' ? 'text/plain;charset=UTF-8' : 'application/json'
  expect(await call('/delete', { headers: { satoken: token } })).toMatchObject({
    status: 200,
    headers: { 'content-type': type },
    body,
  })
})

it.each([
  ['/delete', '1.26', /^Token无效/],
  ['/delete', '1.27', /^无此权限/],
  ['/delete', '1.36', /^无此权限/],
  ['/delete', '1.37', /^token 无效/],
  ['/pay', '1.31', /^Token无效/],
  ['/pay', '1.32', /^二级认证校验失败/],
  ['/pay', '1.37', /^二级认证校验失败/],
  ['/pay', '1.38', /^token 无效/],
])('words a dead token on %s in %s as %s', async (path, version, message) => {
  const { get, outcomes } = signedIn({ version })
  expect([(await get(path, 'junk')).msg, ...outcomes()]).toEqual([expect.stringMatching(message), 'invalid'])
})

it('opens one second-level service for one token, for two minutes', async () => {
  const { server, get, outcomes } = signedIn()
  await get('/user/openSafe?service=pay&password=wrong')
  await get('/user/openSafe?password=viewer')
  expect((await get('/pay')).msg).toBe('二级认证校验失败：pay')
  await get('/user/openSafe?service=pay&password=viewer')
  await get('/pay')
  await get('/pay', server.login('viewer').data.tokenValue)
  vi.advanceTimersByTime(120_000)
  await get('/pay')
  server.passStepUp('pay', 'viewer')
  await get('/pay')
  expect(outcomes()).toEqual(['badLogin', 'ok', 'stepUp', 'ok', 'ok', 'stepUp', 'stepUp', 'ok'])
})

it('bans one service for ten minutes', async () => {
  const { server, get, outcomes } = signedIn()
  server.ban('comment')
  expect((await get('/comment')).msg).toBe('此账号已被禁止访问服务：comment')
  await get()
  vi.advanceTimersByTime(600_000)
  await get('/comment')
  expect(outcomes()).toEqual(['banned', 'ok', 'ok'])
})

it.each([
  ['1.40', 'revoked'],
  ['1.41', 'ok'],
])("in %s another device's logout leaves this one %s", async (version, outcome) => {
  const { server, get, outcomes } = signedIn({ version })
  await get('/user/logout', server.login('viewer').data.tokenValue)
  await get()
  await get('/orders', server.login('viewer').data.tokenValue)
  expect(outcomes()).toEqual(['ok', outcome, 'ok'])
})

it('wants its header and prefix exactly, and prefers a bad header to a good cookie', async () => {
  const prefixed = signedIn({ header: 'Authorization', prefix: 'Bearer' })
  for (const prefix of ['Bearer ', 'bearer ', '']) {
    await prefixed.call('/orders', { headers: { authorization: prefix + prefixed.token } })
  }
  expect(prefixed.outcomes()).toEqual(['ok', 'wrongPrefix', 'wrongPrefix'])
  const { call, token, outcomes } = signedIn()
  await call('/orders', { headers: { cookie: `a=1; satoken=${token}` } })
  await call('/orders', { headers: { cookie: `satoken=${token}`, satoken: 'undefined' } })
  expect(outcomes()).toEqual(['ok', 'invalid'])
})

it.each([
  [
    {},
    expect.objectContaining({
      tokenName: 'satoken',
      isLogin: true,
      loginId: '1',
      tokenTimeout: 2_592_000,
      tokenActiveTimeout: -1,
    }),
  ],
  [
    { accessTtlMs: Infinity, version: '1.34', idleMs: 2000 },
    expect.objectContaining({ tokenTimeout: -1, tokenActivityTimeout: 2 }),
  ],
  [
    { loginReply: 'tokenHead', header: 'Authorization' },
    { token: expect.any(String), tokenHead: 'Authorization' },
  ],
  [{ loginReply: 'bare' }, expect.any(String)],
])('shapes its login reply for %j', (options, data) => {
  expect(start('saToken', options).server.login()).toEqual({ code: 200, msg: 'ok', data })
})
