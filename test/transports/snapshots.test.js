import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { createFetch } from 'tokenlatch/fetch'
import { describe, expect, it, onTestFinished } from 'vitest'
import { ADAPTERS, attached, uriOf } from '../support/axios-attached.js'
import { fakePlatform } from '../support/fake-platform.js'
import { loopbackApi } from '../support/loopback-api.js'
import { CLIENTS } from '../support/node-clients.js'

const setForm = (form, id) => form.set('id', id)
const setBytes = (bytes, id) => bytes.fill(`${id}`.charCodeAt(0))

const BODIES = [
  ['URLSearchParams', () => new URLSearchParams(), setForm],
  ['FormData', () => new FormData(), setForm],
  ['a Uint8Array', () => new Uint8Array(1), setBytes],
  ['a Buffer', () => Buffer.from('0'), setBytes],
  ['an ArrayBuffer', () => new ArrayBuffer(1), (buffer, id) => setBytes(new Uint8Array(buffer), id)],
  ['a DataView', () => new DataView(new ArrayBuffer(1)), (view, id) => setBytes(new Uint8Array(view.buffer), id)],
]

/** Makes three calls with one object, either before the token is refused or while its refresh is under way. */
async function callThrice(api, when, call) {
  const release = api.holdRefresh()
  api.expire()
  const refreshing = when === 'waits' && api.session.refresh()
  const requests = [1, 2, 3].map(call)
  await api.queued(refreshing ? 4 : 3)
  release()
  await Promise.all([refreshing, ...requests])
  return api.seen.filter(({ headers }) => headers.authorization.endsWith('-2'))
}

describe.each(['is replayed', 'waits'])('a request that %s', (when) => {
  describe.each(['fetch', ...ADAPTERS.map((adapter) => `axios's ${adapter} adapter`)])('over %s', (client) => {
    it.each(BODIES)('sends %s as it was at the call', async (_, create, set) => {
      const api = await loopbackApi()
      const [send, body] = [CLIENTS[client](api.session), create()]
      const seen = await callThrice(api, when, (id) => (set(body, id), send(api.url, { method: 'POST', body })))
      const ids = seen.map(({ body }) => /^(?:id=)?(\d)$/m.exec(`${body}`)?.[1])
      expect(ids.sort()).toEqual(['1', '2', '3'])
    })
  })

  class Query {
    #id
    set = (id) => (this.#id = id)
    toString = () => `id=${this.#id}`
  }

  describe.each(ADAPTERS)("over axios's %s adapter", (adapter) => {
    it.each([
      ['URLSearchParams', () => new URLSearchParams(), setForm],
      ['a Date', () => ({ at: new Date(0) }), ({ at }, id) => at.setUTCFullYear(2000 + id)],
      ['objects in a list', () => ({ sort: [{}] }), ({ sort }, id) => (sort[0].id = id)],
      ['an instance', () => new (class {})(), (query, id) => (query.id = id)],
      [
        'private state',
        () => new Query(),
        (query, id) => query.set(id),
        axios.VERSION?.startsWith('0.28.') ? { serialize: String } : String,
      ],
    ])('sends params with %s as they were at the call', async (_, create, set, paramsSerializer) => {
      const { api, client } = await attached({ adapter })
      const config = { url: '/orders?a=b', params: create(), paramsSerializer }
      const expected = []
      const seen = await callThrice(api, when, (id) => {
        set(config.params, id)
        expected.push(uriOf({ ...config, baseURL: api.url }))
        return client.request(config)
      })
      expect(seen.map(({ url }) => api.origin + url).sort()).toEqual(expected)
    })

    it('sends the URL object and the headers as they were at the call', async () => {
      const { api, client } = await attached({ adapter, baseURL: undefined })
      const url = new URL(api.url)
      let last
      client.interceptors.request.use((config) => (last = config), null, { synchronous: true })
      const seen = await callThrice(api, when, (id) => {
        url.pathname = `/api/${id}`
        const request = client.get(url, { headers: { 'x-id': id } })
        url.pathname = '/outside'
        last.headers['x-id'] = 'changed'
        return request
      })
      expect(seen.map(({ url, headers }) => `${url} ${headers['x-id']}`).sort()).toEqual([
        '/api/1 1',
        '/api/2 2',
        '/api/3 3',
      ])
    })
  })
})

it('sends only its part of a larger buffer, and copies nothing for a request that goes just once', async () => {
  const api = await loopbackApi()
  const bodies = []
  const send = createFetch(api.session, { fetch: async (_, { body }) => (bodies.push(body), new Response()) })
  const body = new DataView(new TextEncoder().encode('abc').buffer, 1, 1)
  await send(api.url, { method: 'POST', body })
  await send(api.url, { method: 'POST', body, authMode: 'none' })
  expect(await new Response(bodies[0]).text()).toBe('b')
  expect(bodies[1]).toBe(body)
})

describe('a relative URL', () => {
  /** Each client resolves a URL when it sends, as a browser does. The page moves on during the refresh. */
  async function setUp(nextPage) {
    const platform = Object.assign(fakePlatform(), { page: 'https://app.test/home' })
    const refresh = async () => ((platform.page = nextPage), { accessToken: 'two' })
    const session = createSession({ platform, apiUrl: '/v1', backend: { refresh } })
    onTestFinished(session.dispose)
    await session.signIn({ accessToken: 'one', refreshToken: 'refresh' })
    const targets = []
    const answer = (url) => (targets.push(new URL(url, platform.page).href) === 1 ? 401 : 200)
    const configs = []
    const client = axios.create({
      adapter: async (config) => (configs.push(config), { status: answer(uriOf(config)), headers: {}, config }),
    })
    attachAxios(session, client)
    const send = createFetch(session, { fetch: async (url) => new Response(null, { status: answer(url) }) })
    return { client, send, targets, configs }
  }

  describe.each(['https://app.test/shop/cart', 'https://cdn.test/'])('when the base becomes %s', (nextPage) => {
    it.each([
      ['fetch', ({ send }) => send('v1/me?a=1')],
      ['fetch, from the root', ({ send }) => send('/v1/me?a=1')],
      ['axios', ({ client }) => client.get('./v1/me', { params: { a: 1 } })],
      ['axios with a relative baseURL', ({ client }) => client.get('/me?a=1', { baseURL: 'v1' })],
      ['axios with a baseURL from the root', ({ client }) => client.get('me?a=1', { baseURL: '/v1' })],
    ])('goes where it was judged to go, over %s', async (_, call) => {
      const app = await setUp(nextPage)
      await call(app)
      expect(app.targets).toEqual(Array(2).fill('https://app.test/v1/me?a=1'))
    })
  })

  it('keeps the `url` that a mock adapter matches on', async () => {
    const { client, configs } = await setUp('https://app.test/shop/cart')
    await client.get('/me', { baseURL: 'v1' })
    expect(configs.map(({ url }) => url)).toEqual(['/me', '/me'])
  })

  it('never turns into another host, on a platform with no origin', async () => {
    const session = createSession({ platform: { ...fakePlatform(), baseUrl: undefined }, apiUrl: '/' })
    onTestFinished(session.dispose)
    const send = createFetch(session, { fetch: async (url) => new Response(new URL(url, 'https://app.test').host) })
    expect(await (await send('.//other.test/x')).text()).toBe('app.test')
  })
})
