import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { startSignedIn } from './wire.js'

beforeEach(() => vi.useFakeTimers())
afterEach(() => vi.useRealTimers())

it('expires each token when its own lifetime ends', async () => {
  const { get, refresh, outcomes } = startSignedIn({ accessTtlMs: 1000, refreshTtlMs: 5000, rotation: false })
  vi.advanceTimersByTime(999)
  await get()
  vi.advanceTimersByTime(1)
  await get()
  vi.advanceTimersByTime(3999)
  await refresh()
  vi.advanceTimersByTime(1)
  await refresh()
  expect(outcomes()).toEqual(['ok', 'expired', 'ok', 'expired'])
})

it('expires on demand only the tokens issued so far, though the clock stands still', async () => {
  const { server, get, refresh, outcomes } = startSignedIn()
  server.expire()
  await get()
  await get('/orders', (await refresh()).body.data.accessToken)
  expect(outcomes()).toEqual(['expired', 'ok', 'ok'])
})

it('revokes the whole grant, and no other, when a refresh token is used twice', async () => {
  const { server, get, refresh, outcomes } = startSignedIn()
  const otherDevice = server.login().data
  const second = (await refresh()).body.data
  await refresh()
  await get('/orders', second.accessToken)
  await refresh(second.refreshToken)
  await get('/orders', otherDevice.accessToken)
  expect(outcomes()).toEqual(['ok', 'reused', 'revoked', 'revoked', 'ok'])
  expect([server.refreshes, server.reuses]).toEqual([3, 1])
})

it('lets only one of two simultaneous refreshes through', async () => {
  const { refresh, outcomes } = startSignedIn()
  await Promise.all([refresh(), refresh()])
  expect(outcomes()).toEqual(['ok', 'reused'])
})

it('takes one refresh token again and again without rotation', async () => {
  const { server, refresh } = startSignedIn({ rotation: false })
  const [first, second] = [(await refresh()).body.data, (await refresh()).body.data]
  expect(Object.keys(second).sort()).toEqual(['accessExpiresIn', 'accessToken', 'userId'])
  expect(second.accessToken).not.toBe(first.accessToken)
  expect(server.reuses).toBe(0)
})

it.each([
  ['revoke', 'revoked'],
  ['kick', 'kicked'],
  ['replaceDevice', 'replaced'],
])('%s ends the grants of one user so far', async (control, outcome) => {
  const { server, get, refresh, outcomes } = startSignedIn()
  const viewer = server.login('viewer').data
  server[control]('admin')
  await get()
  await refresh()
  await get('/orders', viewer.accessToken)
  await get('/orders', server.login('admin').data.accessToken)
  server[control]()
  await get('/orders', viewer.accessToken)
  expect(outcomes()).toEqual([outcome, outcome, 'ok', 'ok', outcome])
})

it('knows no token that is damaged, of the other kind, from another server or from before a reset', async () => {
  const { server, tokens, get, refresh, outcomes } = startSignedIn()
  await get('/orders', `x${tokens.accessToken.slice(1)}`)
  await get('/orders', tokens.refreshToken)
  await refresh(tokens.accessToken)
  await get('/orders', startSignedIn().tokens.accessToken)
  expect(outcomes()).toEqual(['invalid', 'invalid', 'invalid', 'invalid'])
  server.reset()
  await get()
  expect(outcomes()).toEqual(['invalid'])
})

it('serves a user whose name is not ASCII', async () => {
  const { get } = startSignedIn({ users: { 管理员: { id: '7' } } })
  expect((await get()).body.data.user).toMatchObject({ id: '7', username: '管理员' })
})

it('renews a token in a reply header from half its lifetime', async () => {
  const { tokens, get, outcomes } = startSignedIn({
    accessTtlMs: 1000,
    renewalHeader: 'X-New-Token',
    prefix: 'Bearer ',
  })
  const old = `Bearer ${tokens.accessToken}`
  vi.advanceTimersByTime(499)
  expect((await get('/orders', old)).headers).not.toHaveProperty('x-new-token')
  vi.advanceTimersByTime(1)
  const renewed = (await get('/orders', old)).headers['x-new-token']
  vi.advanceTimersByTime(500)
  await get('/orders', old)
  await get('/orders', renewed)
  expect(outcomes()).toEqual(['ok', 'ok', 'expired', 'ok'])
})
