import axios from 'axios'
import { setupCache } from 'axios-cache-interceptor'
import axiosRetry from 'axios-retry'
import * as retryAxios from 'retry-axios'
import { isAuthError } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it, vi } from 'vitest'
import { failureOf, logged, loopbackApi, SECRET } from '../support/loopback-api.js'
import { attached, createClient } from '../support/axios-attached.js'

const kick = (response) => response.writeHead(401).end('{"error":"TOKEN_INVALID"}')

/** Ways for a GET of /orders to fail in the session. Each gives its error. */
const FAILURES = {
  TOKEN_INVALID({ api, client }) {
    api.accept = kick
    return failureOf(client.get('/orders'))
  },
  ACCESS_TOKEN_EXPIRED({ api, client }) {
    api.accept = api.refuse
    return failureOf(client.get('/orders'))
  },
  async AUTH_INVALID({ api, client }) {
    await api.session.signOut()
    return failureOf(client.get('/orders'))
  },
  /** The request waits from the start, so its error has no reply, like that of a network failure. */
  async SESSION_CHANGED({ api, client }) {
    const release = api.holdRefresh()
    api.expire()
    client.get('/first').catch(() => {})
    await api.queued(1)
    const failure = failureOf(client.get('/orders'))
    await api.queued(2)
    await api.session.signOut()
    release()
    return failure
  },
}

describe.each(Object.keys(FAILURES))('an AuthError of %s', (code) => {
  it.each([1, 2])("has the caller's config, and is no AxiosError (attached %i times)", async (times) => {
    const app = await attached({ label: 'mine' })
    if (times === 2) attachAxios(app.api.session, app.client)
    const error = await FAILURES[code](app)
    expect([isAuthError(error), error.code, axios.isAxiosError(error)]).toEqual([true, code, false])
    expect(error.isAxiosError).toBeTruthy()
    expect(error.config).toMatchObject({ url: '/orders', method: 'get', label: 'mine' })
    expect(logged(error) + logged(error.config)).not.toContain(SECRET)
    expect(logged(error)).not.toContain('mine')
    expect(error.toJSON()).toEqual({ name: 'AuthError', code, reason: error.reason })
  })

  it.each(['before', 'after'])('frees the URL in axios-cache-interceptor, set up %s attachAxios', async (order) => {
    const api = await loopbackApi()
    const client = createClient({ baseURL: api.url })
    if (order === 'before') setupCache(client)
    attachAxios(api.session, client)
    if (order === 'after') setupCache(client)
    const { accept } = api

    expect((await FAILURES[code]({ api, client })).code).toBe(code)
    Object.assign(api, { accept, refuse: accept })
    await api.session.signIn({ accessToken: 'next' })
    expect((await client.get('/orders')).data).toEqual({ ok: true })
  })

  it.each([
    ['axios-retry', (client) => axiosRetry(client)],
    [
      'axios-retry, told to retry anything',
      (client) => axiosRetry(client, { retries: 50, retryCondition: () => true }),
    ],
    ['axios-retry, told to accept any reply', (client) => axiosRetry(client, { validateResponse: () => true })],
    [
      'retry-axios, told to retry anything',
      (client) => {
        client.defaults.raxConfig = { instance: client, shouldRetry: () => true }
        retryAxios.attach(client)
      },
    ],
  ])('passes through %s', async (_, setUp) => {
    const app = await attached()
    const onRequest = vi.fn((config) => config)
    app.client.interceptors.request.use(onRequest)
    setUp(app.client)
    expect((await FAILURES[code](app)).code).toBe(code)
    expect(onRequest.mock.calls.filter(([{ url }]) => url === '/orders')).toHaveLength(1)
  })
})

describe('axios-cache-interceptor', () => {
  it('rejects the requests that wait for the one that failed', async () => {
    const { api, client } = await attached()
    setupCache(client)
    api.accept = kick
    const errors = await Promise.all([1, 2, 3].map(() => failureOf(client.get('/orders'))))
    expect([errors.map(({ code }) => code), api.seen.length]).toEqual([Array(3).fill('TOKEN_INVALID'), 1])
  })

  it('frees the URL after wrong use too', async () => {
    const { client } = await attached()
    setupCache(client)
    await expect(client.get('/orders', { authMode: 'sometimes' })).rejects.toThrow(/authMode must be/)
    expect((await client.get('/orders')).status).toBe(200)
  })
})

it("lets the app send an AuthError's config again by hand, and axios-retry retry other requests", async () => {
  const { api, client } = await attached()
  axiosRetry(client, { validateResponse: ({ status }) => status === 200 })
  const { accept } = api
  const { config } = await FAILURES.ACCESS_TOKEN_EXPIRED({ api, client })
  api.accept = accept
  expect((await client(config)).status).toBe(200)

  api.accept = (response) => ((api.accept = accept), response.writeHead(503).end())
  expect((await client.get('/orders')).status).toBe(200)
})

it("leaves an adapter's own error as it is", async () => {
  const { client } = await attached({ adapter: () => Promise.reject(new Error('broken')) })
  expect(await failureOf(client.get('/orders'))).not.toHaveProperty('config')
})
