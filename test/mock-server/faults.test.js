import { afterEach, expect, it, vi } from 'vitest'
import { startSignedIn } from './wire.js'

afterEach(() => vi.useRealTimers())

it('fails as many refreshes as asked, without spending the token', async () => {
  const { server, get, refresh, outcomes } = startSignedIn()
  server.fail('refresh', { status: 429, headers: { 'Retry-After': '2' }, body: { code: 429 } }, 2)
  await get()
  expect(await refresh()).toMatchObject({ status: 429, headers: { 'retry-after': '2' }, body: { code: 429 } })
  await refresh()
  await refresh()
  expect(outcomes()).toEqual(['ok', 'failed', 'failed', 'ok'])
})

it.each([
  ['portal', 200],
  [{ status: 403, body: '<h1>Blocked</h1>' }, 403],
])('answers %j with HTML', async (failure, status) => {
  const { server, refresh } = startSignedIn()
  server.fail('refresh', failure)
  expect(await refresh()).toEqual({
    status,
    headers: { 'content-type': 'text/html' },
    body: expect.stringContaining('<h1>'),
  })
})

it.each([
  ['offline', ['offline', 'ok']],
  ['lostReply', ['ok', 'reused']],
])('%s is a network error', async (failure, expected) => {
  const { server, refresh, outcomes } = startSignedIn()
  server.fail('refresh', failure)
  await expect(refresh()).rejects.toThrow(TypeError)
  await refresh()
  expect(outcomes()).toEqual(expected)
  expect(server.requests[0].status).toBeUndefined()
})

it('fails one path until that is cancelled', async () => {
  const { server, get, outcomes } = startSignedIn()
  server.fail('/orders', { status: 500 }, Infinity)
  for (const path of ['/orders', '/orders?page=2', '/news']) await get(path)
  server.fail('/orders', 'offline', 0)
  await get()
  expect(outcomes()).toEqual(['failed', 'failed', 'ok', 'ok'])
})

it('fails everything while offline, and keeps its other switches for later', async () => {
  const { server, get, refresh, outcomes } = startSignedIn()
  server.fail('refresh', { status: 503 })
  server.offline = true
  await expect(get()).rejects.toThrow(TypeError)
  await expect(refresh()).rejects.toThrow(TypeError)
  server.offline = false
  await refresh()
  expect(outcomes()).toEqual(['offline', 'offline', 'failed'])
})

it('delays the next refresh on the fake clock', async () => {
  vi.useFakeTimers()
  const { server, refresh, outcomes } = startSignedIn({ rotation: false })
  server.delay('refresh', 5000)
  const slow = refresh()
  await vi.advanceTimersByTimeAsync(4999)
  await refresh()
  expect(outcomes()).toEqual(['pending', 'ok'])
  await vi.advanceTimersByTimeAsync(1)
  expect(outcomes()).toEqual(['ok', 'ok'])
  await slow
})

it.each([
  ['request', 401],
  ['reply', 200],
])('holds a %s, so that an expiry meanwhile gives %i', async (at, status) => {
  const { server, get } = startSignedIn()
  const gate = server.hold('/orders', at)
  const settled = vi.fn()
  const held = get().finally(settled)
  await gate.arrived
  server.expire()
  await get('/news')
  expect(settled).not.toHaveBeenCalled()
  gate.release()
  expect((await held).status).toBe(status)
})

it('frees an aborted caller at once, and still acts on the request', async () => {
  const { server, refresh, outcomes } = startSignedIn()
  const gate = server.hold('refresh')
  const controller = new AbortController()
  const aborted = refresh(undefined, { signal: controller.signal })
  await gate.arrived
  controller.abort()
  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' })
  gate.release()
  await refresh()
  expect(outcomes()).toEqual(['ok', 'reused'])
})

it('never sees a request that was aborted beforehand', async () => {
  const { server, refresh } = startSignedIn()
  await expect(refresh(undefined, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' })
  expect(server.requests).toEqual([])
})

it('starts afresh on reset, and fails what was held', async () => {
  const { server, get, refresh, outcomes } = startSignedIn({ routes: { '/news': { access: 'public' } } })
  const gate = server.hold('refresh')
  const held = refresh()
  await gate.arrived
  server.route('/orders', { access: 'public' })
  server.fail('api', 'portal')
  server.offline = true
  server.reset()
  await expect(held).rejects.toThrow(TypeError)
  await get('/news')
  await get('/orders')
  await refresh()
  expect(outcomes()).toEqual(['ok', 'invalid', 'invalid'])
})
