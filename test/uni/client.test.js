import { afterEach, describe, expect, it, vi } from 'vitest'
import { outcomeOf, useFakeTime } from '../support/fake-time.js'
import { HOST_KINDS } from '../support/uni-host.js'
import { API, openApp, watchCall } from './app.js'

afterEach(() => vi.useRealTimers())

describe.each(HOST_KINDS)('the client on a host like %s', (kind) => {
  it('has short forms with a ten-second timeout', async () => {
    const { api, host } = await openApp(kind)
    const request = vi.spyOn(host.uni, 'request')
    expect((await api.get('orders', { page: 2 })).data.data.request).toMatchObject({
      method: 'GET',
      query: { page: '2' },
    })
    for (const name of ['post', 'put', 'delete']) {
      const { data } = await api[name]('/orders', { item: 7 }, { timeout: 5 })
      expect(data.data.request).toMatchObject({ method: name.toUpperCase(), body: { item: 7 } })
    }
    expect(request.mock.calls.map(([{ url, timeout }]) => [url, timeout])).toEqual(
      [10_000, 5, 5, 5].map((ms) => [`${API}/orders`, ms]),
    )
  })

  it('rejects a short form on an error status, and leaves that status to the host in request', async () => {
    const { api, server } = await openApp(kind)
    server.fail('api', { status: 404, body: {} }, 2)
    expect(
      Number(
        (
          await api.get('/orders').then(
            () => ({}),
            (result) => result,
          )
        ).statusCode,
      ),
    ).toBe(404)
    const call = watchCall(api.request, { url: '/orders' })
    await call.done
    expect(call.names().slice(-2)).toEqual([kind === 'Alipay' ? 'fail' : 'success', 'complete'])
  })

  it('gives an AuthError to fail, with an errMsg', async () => {
    const { api, server, lib } = await openApp(kind)
    server.kick()
    const call = watchCall(api.request, { url: '/orders' })
    const error = await call.done
    expect([call.names(), lib.isAuthError(error), error.code]).toEqual([['fail', 'complete'], true, 'TOKEN_INVALID'])
    expect(error.errMsg).toMatch(/^request:fail \w/)
  })

  it("replays the request as it was made, and leaves the caller's objects alone", async () => {
    const { api, server } = await openApp(kind)
    server.expire()
    const header = Object.freeze({ 'X-Trace': 'old', 'x-trace': 'new', 'x-unset': undefined })
    const data = { lines: [{ count: 1 }], at: new Date(0) }
    const reply = api.request(Object.freeze({ url: '/orders', method: 'POST', header, data }))
    data.lines[0].count = 2
    expect((await reply).data.data.request.body).toEqual({ lines: [{ count: 1 }], at: '1970-01-01T00:00:00.000Z' })
    const { headers } = server.requests.at(-1)
    expect([headers['x-trace'], headers['x-unset']]).toEqual(['new', undefined])
  })

  it('runs complete, and not fail, when success throws', async () => {
    const timers = []
    const { api } = await openApp(kind, {
      globals: { setTimeout: (callback, ms) => (ms ? {} : timers.push(callback)) },
    })
    const fail = vi.fn()
    await new Promise((complete) => api.request({ url: '/orders', success: () => JSON.parse('{'), fail, complete }))
    expect(fail).not.toHaveBeenCalled()
    expect(timers[0]).toThrow(SyntaxError)
  })

  it("keeps the refresh token out of a failed refresh's error", async () => {
    useFakeTime()
    const { api, server, host } = await openApp(kind)
    server.expire()
    server.fail('refresh', 'offline', Infinity)
    const { error } = await outcomeOf(api.get('/orders'), 9000)
    expect([error.code, error.errMsg]).toEqual([
      'REFRESH_FAILED',
      expect.stringMatching(/refresh-token|Failed to fetch/),
    ])
    expect(error.errMsg).not.toContain(JSON.parse(host.storage.get('tokenlatch')).refreshToken)
  })
})

it('names a mistake in how it is called', async () => {
  const { api, lib, host } = await openApp('WeChat')
  await expect(api.request()).rejects.toMatchObject({ errMsg: 'request:fail tokenlatch: request needs a url.' })
  await expect(api.get('/orders', {}, { authMode: 'maybe' })).rejects.toThrow('authMode must be')
  expect(() => lib.createUniClient({})).toThrow('createSession')
  expect(() => lib.uniApp({ navigate: 'switchTab' })).toThrow("'reLaunch' or 'navigateTo'")
  expect(() => lib.uniLogin()).toThrow('needs a url')
  host.uni.uploadFile = () => JSON.parse('{')
  await expect(api.uploadFile({ url: '/files' })).rejects.toMatchObject({
    errMsg: expect.stringMatching(/^uploadFile:fail /),
  })
})

it('asks for cookies where the session lives in one, unless the caller says no', async () => {
  const { api, host } = await openApp('Alipay', { user: null, options: () => ({ backend: { cookie: 'session' } }) })
  const request = vi.spyOn(host.uni, 'request')
  for (const withCredentials of [undefined, false])
    await api.request({ url: '/a', authMode: 'none', withCredentials }).catch(() => {})
  expect(request.mock.calls.map(([options]) => options.withCredentials)).toEqual([true, false])
})
