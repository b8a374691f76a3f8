import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it, vi } from 'vitest'
import { failureOf, loopbackApi } from '../support/loopback-api.js'
import { attached, IS_AXIOS_0 } from '../support/axios-attached.js'

const OTHER_ADAPTER = IS_AXIOS_0 ? (config) => axios.defaults.adapter(config) : 'fetch'

const orders = [true, false].flatMap((isAttachedFirst) =>
  [true, false].flatMap((synchronous) =>
    (IS_AXIOS_0 ? [true] : [true, false]).map((isReversed) => ({ isAttachedFirst, synchronous, isReversed })),
  ),
)

describe.each(orders)('attached first: $isAttachedFirst, synchronous: $synchronous, reversed: $isReversed', (order) => {
  async function withInterceptor(interceptor) {
    const api = await loopbackApi()
    const transitional = IS_AXIOS_0 ? undefined : { legacyInterceptorReqResOrdering: order.isReversed }
    const client = axios.create({ baseURL: api.url, proxy: false, transitional })
    if (order.isAttachedFirst) attachAxios(api.session, client)
    client.interceptors.request.use(interceptor, null, { synchronous: order.synchronous })
    if (!order.isAttachedFirst) attachAxios(api.session, client)
    api.expire()
    return { api, client }
  }

  it('runs each interceptor and transform once for a replayed request', async () => {
    const onRequest = vi.fn((config) => ((config.headers['x-trace'] = '7'), config))
    const { api, client } = await withInterceptor(onRequest)
    const [onResponse, onError] = [vi.fn((response) => response.data), vi.fn()]
    const [transformRequest, transformResponse] = [vi.fn((data) => `<${data}>`), vi.fn((data) => `[${data}]`)]
    client.interceptors.response.use(onResponse, onError)

    expect(await client.post('/orders', 'x', { transformRequest, transformResponse })).toBe('[{"ok":true}]')
    expect(api.seen.map(({ body, headers }) => `${body} ${headers['x-trace']}`)).toEqual(['<x> 7', '<x> 7'])
    for (const step of [onRequest, transformRequest, transformResponse, onResponse]) expect(step).toHaveBeenCalledOnce()
    expect(onError).not.toHaveBeenCalled()
  })

  it.each([
    ['sets the adapter', (config) => Object.assign(config, { adapter: OTHER_ADAPTER })],
    ['returns a new config with another adapter', (config) => ({ ...config, adapter: OTHER_ADAPTER })],
    ['replaces the transforms', (config) => Object.assign(config, { transformRequest: (data) => data })],
    ['replaces the headers with a plain object', (config) => ({ ...config, headers: { 'x-plain': '1' } })],
    [
      'wraps the adapter',
      (config) => {
        const inner = IS_AXIOS_0 ? config.adapter : axios.getAdapter(config.adapter)
        return Object.assign(config, { adapter: (sent) => inner(sent) })
      },
    ],
  ])('handles a request once when an interceptor %s', async (_, interceptor) => {
    const { api, client } = await withInterceptor(interceptor)
    expect((await client.get('/orders')).data).toEqual({ ok: true })
    expect(api.tokens()).toEqual(['1', '2'])
    expect(api.events).toEqual(['sent', 'refused', 'replayed'])
  })

  it('judges the URL that an interceptor has set', async () => {
    const { api, client } = await withInterceptor((config) => ({
      ...config,
      baseURL: new URL('/other', config.baseURL).href,
    }))
    expect((await failureOf(client.get('/orders'))).response.status).toBe(401)
    expect(api.tokens()).toEqual([undefined])
  })

  it('obeys an authMode that an interceptor has set', async () => {
    const { api, client } = await withInterceptor((config) => ({ ...config, authMode: 'attach' }))
    expect((await failureOf(client.get('/orders'))).response.status).toBe(401)
    expect(api.tokens()).toEqual(['1'])
  })
})

it('gives an error interceptor the AuthError once, with the reply transformed', async () => {
  const { api, client } = await attached()
  api.accept = (response) => response.writeHead(401).end('{"error":"TOKEN_INVALID"}')
  const onError = vi.fn((error) => Promise.reject(error))
  client.interceptors.response.use(null, onError)

  const error = await failureOf(client.get('/orders'))
  expect(error.code).toBe('TOKEN_INVALID')
  expect(error.response.data).toEqual({ error: 'TOKEN_INVALID' })
  expect(onError.mock.calls).toEqual([[error]])
})
