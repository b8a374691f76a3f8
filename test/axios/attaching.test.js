import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it, onTestFinished } from 'vitest'
import { failureOf, loopbackApi, SECRET } from '../support/loopback-api.js'
import { attached, stubAdapter } from '../support/axios-attached.js'

describe('adapters', () => {
  it('wraps one that is given per request', async () => {
    const { client } = await attached()
    const adapter = stubAdapter()
    await client.get('/orders', { adapter })
    expect(adapter.calls.map(({ headers }) => headers.Authorization)).toEqual([`Bearer ${SECRET}-1`])
  })

  it('wraps one that is set after attaching, and leaves the defaults alone', async () => {
    const { client } = await attached()
    const adapter = (client.defaults.adapter = stubAdapter())
    await client.get('/orders')
    expect(adapter.calls[0].headers.Authorization).toBe(`Bearer ${SECRET}-1`)
    expect(client.defaults.adapter).toBe(adapter)
  })

  it("hands one the app's own settings, under names or symbols", async () => {
    const { client } = await attached()
    const [adapter, symbol] = [stubAdapter(), Symbol('own')]
    await client.get('/orders', { adapter, own: 1, [symbol]: 2 })
    expect([adapter.calls[0].own, adapter.calls[0][symbol]]).toEqual([1, 2])
  })

  it.each([[['xhr', 'fetch']], [null]])('resolves %j as axios does', async (adapter) => {
    const { api, client } = await attached({ adapter })
    api.expire()
    expect((await client.get('/orders')).status).toBe(200)
  })

  it('fails as axios does for an unknown name', async () => {
    const { client } = await attached({ adapter: 'pigeon' })
    await expect(client.get('/orders')).rejects.toThrow("Unknown adapter 'pigeon'")
  })

  it.each([new Error('broken'), 'text', undefined])('passes on a rejection with %s', async (reason) => {
    const { client } = await attached({ adapter: () => Promise.reject(reason) })
    await expect(client.get('/orders')).rejects.toBe(reason)
  })
})

describe.each([false, true])('a config that the app sends again (other interceptors: %s)', (hasOthers) => {
  it('is handled once, with the token of the day, and does not grow', async () => {
    const { api, client } = await attached()
    if (hasOthers) client.interceptors.request.use((config) => config)
    const first = (await client.post('/orders', { item: 7 })).config
    api.expire()
    const second = (await client.request(first)).config

    expect(api.tokens()).toEqual(['1', '1', '2'])
    expect(api.events).toEqual(['sent', 'sent', 'refused', 'replayed'])
    expect(`${api.seen[2].body}`).toBe('{"item":7}')
    expect(second.adapter).toEqual(client.defaults.adapter)
    expect(second.transformRequest).toEqual(client.defaults.transformRequest)
  })

  it('gets no token from an instance that is not attached', async () => {
    const { api, client } = await attached()
    if (hasOthers) client.interceptors.request.use((config) => config)
    await failureOf(axios.request((await client.get('/orders')).config))
    expect(api.tokens()).toEqual(['1', undefined])
  })
})

describe('attaching twice', () => {
  it('handles each request once, signed in or not', async () => {
    const { api, client } = await attached()
    attachAxios(api.session, client)
    api.expire()
    await client.get('/orders')
    await api.session.signOut()
    await expect(client.get('/orders')).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(api.tokens()).toEqual(['1', '2', undefined])
    expect(api.events).toEqual(['sent', 'refused', 'replayed', 'sent', 'refused'])
  })

  it('lets two sessions share an instance, each for its own API', async () => {
    const { api, client } = await attached()
    const other = await loopbackApi()
    attachAxios(other.session, client)
    api.expire()
    other.expire()
    other.expire()
    await Promise.all([client.get('/orders'), client.get(`${other.url}/orders`)])
    expect([api.tokens(), other.tokens()]).toEqual([
      ['1', '2'],
      ['1', '3'],
    ])

    api.accept = (response) => response.writeHead(401).end('{"error":"TOKEN_INVALID"}')
    await expect(client.get('/orders')).rejects.toMatchObject({ code: 'TOKEN_INVALID' })
    expect(other.session.getState().status).toBe('signedIn')
  })
})

describe('detaching', () => {
  it('leaves later requests, and the other interceptors, alone', async () => {
    const { api, client, detach } = await attached()
    client.interceptors.request.use((config) => ((config.headers['x-trace'] = '7'), config))
    detach()
    detach()
    expect(axios.isAxiosError(await failureOf(client.get('/orders')))).toBe(true)
    expect(api.tokens()).toEqual([undefined])
    expect(api.seen[0].headers['x-trace']).toBe('7')
  })

  it('lets a waiting request finish', async () => {
    const { api, client, detach } = await attached()
    const release = api.holdRefresh()
    api.expire()
    const request = client.get('/orders')
    await api.queued(1)
    detach()
    release()
    expect((await request).status).toBe(200)
  })
})

it('attaches to the default instance', async () => {
  const api = await loopbackApi()
  onTestFinished(attachAxios(api.session, axios))
  api.expire()
  expect((await axios.get(`${api.url}/orders`, { proxy: false })).status).toBe(200)
})

it('names the argument that is wrong', async () => {
  const { session } = await loopbackApi()
  expect(() => attachAxios(axios.create(), session)).toThrow(/attachAxios takes the result of createSession first/)
  for (const instance of [undefined, null, {}]) expect(() => attachAxios(session, instance)).toThrow(/axios instance/)
})
