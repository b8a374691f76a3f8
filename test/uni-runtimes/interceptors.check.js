import { describe, expect, it, vi } from 'vitest'
import { advance, deferred, outcomeOf, settle } from '../support/fake-time.js'
import { launch } from './support/launch.js'
import { RUNTIMES } from './support/runtimes.js'

const isRefreshReply = ({ data }) => !!data?.data?.refreshToken

const FAULTS = {
  throws: () => JSON.parse('{'),
  'returns false': () => false,
  'never settles': () => new Promise(() => {}),
  'resolves to nothing': async () => {},
  'resolves to the body': async ({ data }) => data,
  'unwraps the body': (result) => void (result.data = result.data.data),
  'sets the code to 1': ({ data }) => void (data.code = 1),
  'sets the code to 200': ({ data }) => void (data.code = 200),
  'sets the code to 0': ({ data }) => void (data.code = 0),
}

describe.each(RUNTIMES)("the app's own interceptors on %s", (runtime) => {
  it('see the refresh reply as parsed JSON', async () => {
    const { api, server, uni } = await launch(runtime)
    const replies = []
    uni.addInterceptor('request', { success: (result) => void replies.push(result) })
    server.expire()
    await outcomeOf(api.get('/orders'))
    expect(replies.filter(isRefreshReply).map(({ data }) => data.code)).toEqual([1])
  })

  it.each(Object.keys(FAULTS))('cost no session where success %s', async (fault) => {
    const { api, server, uni } = await launch(runtime)
    uni.addInterceptor('request', { success: (result) => (isRefreshReply(result) ? FAULTS[fault](result) : undefined) })
    for (const refreshes of [1, 2]) {
      server.expire()
      const { value } = await outcomeOf(api.get('/orders'), 1000)
      expect([value?.data.code, server.refreshes, server.reuses]).toEqual([1, refreshes, 0])
    }
  })

  it('hang no request by throwing at every reply', async () => {
    const { api, server, uni } = await launch(runtime)
    uni.addInterceptor('request', { success: FAULTS.throws, fail: FAULTS.throws })
    server.expire()
    expect((await outcomeOf(api.get('/orders'), 2000)).value.data.code).toBe(1)
    server.offline = true
    expect((await outcomeOf(api.get('/orders'), 2000)).error.errMsg).toMatch(/^request:fail/)
  })

  it('may give the caller something else, and a refusal is still found', async () => {
    const { api, server, uni } = await launch(runtime)
    uni.addInterceptor('request', { success: async ({ data }) => data })
    server.expire()
    expect((await outcomeOf(api.request({ url: '/orders' }))).value.code).toBe(1)
  })

  it.each([
    ['request', 'before'],
    ['request', 'after'],
    ['uploadFile', 'before'],
    ['downloadFile', 'after'],
  ])('let %s be aborted %s an async invoke ends', async (method, when) => {
    const { api, server, uni, host } = await launch(runtime)
    const invoking = deferred()
    uni.addInterceptor(method, { invoke: (options) => invoking.promise.then(() => options) })
    const abort = vi.fn()
    const start = host.uni[method]
    host.uni[method] = (options) => ({ ...start(options), abort })
    server.hold('api')
    const [success, fail] = [vi.fn(), vi.fn()]
    const task = api[method]({ url: '/orders', filePath: 'tmp://a.png', name: 'file', success, fail })

    if (when === 'before') task.abort()
    invoking.resolve()
    await settle()
    task.abort()
    await advance(1000)
    expect([fail.mock.calls, success.mock.calls]).toEqual([[[{ errMsg: `${method}:fail abort` }]], []])
    // The App runtime only stops listening to a request.
    expect(abort).toHaveBeenCalledTimes(runtime === 'App' && method === 'request' ? 0 : 1)
  })

  it.each([
    ['rejects', () => Promise.reject(new Error('No signature')), 'request:fail No signature'],
    ['vetoes', () => false, 'request:fail timeout'],
  ])('fail a request whose invoke %s', async (_, invoke, errMsg) => {
    const { api, uni } = await launch(runtime)
    uni.addInterceptor('request', { invoke })
    expect((await outcomeOf(api.get('/orders'), 11_000)).error).toEqual({ errMsg })
  })
})
