import { Readable } from 'node:stream'
import { createFetch } from 'tokenlatch/fetch'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { loopbackApi } from '../support/loopback-api.js'

async function expired(backend) {
  const api = await loopbackApi(backend)
  api.expire()
  return { api, send: createFetch(api.session), url: `${api.url}/orders?page=2` }
}

const withoutToken = ({ headers: { authorization, ...headers }, method, url, body }) => [
  method,
  url,
  `${body}`,
  headers,
]

describe('a replay is the same request but for the token', () => {
  const put = (body, headers = { 'x-trace': '7' }) => ({ method: 'PUT', body, headers })

  it.each([
    ['a string', (url) => [url, put('a=1')]],
    ['URLSearchParams', (url) => [url, put(new URLSearchParams({ a: 1 }))]],
    ['a Blob', (url) => [url, put(new Blob(['a=1']))]],
    ['bytes', (url) => [url, put(new TextEncoder().encode('a=1'))]],
    ['a URL object and Headers', (url) => [new URL(url), put('a=1', new Headers({ 'x-trace': '7' }))]],
    ['headers as pairs', (url) => [url, put('a=1', [['X-Trace', '7']])]],
    ['a Request', (url) => [new Request(url, put('a=1'))]],
    [
      'a Request and options that override it',
      (url) => [new Request(url, { method: 'POST', body: 'old' }), put('a=1')],
    ],
    [
      'a Request and undefined options',
      (url) => [new Request(url, put('a=1')), { headers: undefined, body: undefined }],
    ],
    ['inherited options', (url) => [url, Object.create(put('a=1'))]],
  ])('with %s', async (_, argumentsFor) => {
    const { api, send, url } = await expired()
    expect((await send(...argumentsFor(url))).status).toBe(200)
    const [first, second] = api.seen.map(withoutToken)
    expect(first).toMatchObject(['PUT', '/api/orders?page=2', 'a=1', { 'x-trace': '7' }])
    expect(second).toEqual(first)
    expect(api.tokens()).toEqual(['1', '2'])
  })

  it('with FormData', async () => {
    const { api, send, url } = await expired()
    const body = new FormData()
    body.set('file', new Blob(['content']), 'a.txt')
    await send(url, { method: 'POST', body })
    const forms = await Promise.all(api.seen.map(({ body, headers }) => new Response(body, { headers }).formData()))
    expect(await Promise.all(forms.map((form) => form.get('file').text()))).toEqual(['content', 'content'])
  })

  it("with a Request's referrer and redirect mode", async () => {
    const { api, send, url } = await expired()
    api.accept = (response) => response.writeHead(302, { location: '/api/elsewhere' }).end()
    const referrer = `${api.origin}/page`
    expect((await send(new Request(url, { referrer, referrerPolicy: 'unsafe-url', redirect: 'manual' }))).status).toBe(
      302,
    )
    expect(api.seen.map(({ headers }) => headers.referer)).toEqual([referrer, referrer])
  })

  it('when the caller changes its objects meanwhile', async () => {
    const { api, send, url } = await expired()
    const [address, init] = [new URL(url), put('a=1')]
    const request = send(address, init)
    address.pathname = '/other'
    init.headers['x-trace'] = init.body = 'changed'
    await request
    expect(withoutToken(api.seen[1])).toMatchObject(['PUT', '/api/orders?page=2', 'a=1', { 'x-trace': '7' }])
  })
})

it.each([
  ['a web stream', () => new Blob(['abc']).stream()],
  ['a Node stream', () => Readable.from([Buffer.from('abc')])],
  [
    'an async iterable',
    async function* () {
      yield Buffer.from('abc')
    },
  ],
])('refreshes for %s, but does not replay it', async (_, createBody) => {
  const { api, send, url } = await expired()
  const upload = () => send(url, { method: 'POST', body: createBody(), duplex: 'half' })
  await expect(upload()).rejects.toMatchObject({ code: 'NOT_REPLAYABLE' })
  expect((await upload()).status).toBe(200)
  expect(api.tokens()).toEqual(['1', '2'])
  expect(`${api.seen[1].body}`).toBe('abc')
})

it('takes a Request as its options, as fetch does', async () => {
  const api = await loopbackApi()
  await createFetch(api.session)(`${api.url}/new`, new Request(`${api.url}/old`, { method: 'POST', body: 'abc' }))
  expect(withoutToken(api.seen[0]).slice(0, 3)).toEqual(['POST', '/api/new', 'abc'])
})

it('leaves a request with its own token header alone', async () => {
  const { api, send, url } = await expired()
  const init = { headers: { AUTHORIZATION: 'Mine' } }
  expect([(await send(url, init)).status, (await send(new Request(url, init))).status]).toEqual([401, 401])
  expect([api.tokens(), api.refreshes]).toEqual([['Mine', 'Mine'], 0])
})

it('rejects, and never throws, for what fetch rejects', async () => {
  const { api, send, url } = await expired()
  const used = new Request(url, { method: 'POST', body: 'abc' })
  await used.text()
  for (const args of [[], ['http://'], [url, { headers: { 'a b': '1' } }], [url, { body: 'in a GET' }], [used]]) {
    await expect(send(...args)).rejects.toBeInstanceOf(TypeError)
  }
  expect(api.seen).toEqual([])
})

it('asks for cookies for a cookie session, under apiUrl only, unless the caller said no', async () => {
  const api = await loopbackApi({ cookie: 'session' })
  const fetch = vi.fn(async () => new Response())
  const send = createFetch(api.session, { fetch })
  await send(api.url)
  await send(new Request(api.url))
  await send(api.url, { credentials: 'omit' })
  await send(new Request(api.url, { credentials: 'omit' }))
  await send(`${api.origin}/other`)
  expect(fetch.mock.calls.map((args) => new Request(...args).credentials)).toEqual([
    'include',
    'include',
    'omit',
    'omit',
    'same-origin',
  ])
})

describe('the fetch underneath', () => {
  it('is the global one at the time of the call, and gets options that the adapter does not know', async () => {
    const { send, url } = await expired()
    const response = new Response()
    vi.stubGlobal(
      'fetch',
      vi.fn(async () => response),
    )
    onTestFinished(() => vi.unstubAllGlobals())
    expect(await send(url, { next: { revalidate: 5 } })).toBe(response)
    expect(fetch.mock.calls[0][1].next).toEqual({ revalidate: 5 })
  })

  it("may be another session's, which obeys authMode too", async () => {
    const [outer, inner] = [await expired(), await expired()]
    const send = createFetch(outer.api.session, { fetch: inner.send })
    await Promise.all([send(outer.url), send(inner.url)])
    await send(inner.url, { authMode: 'none' })
    expect([outer.api.tokens(), inner.api.tokens()]).toEqual([
      ['1', '2'],
      ['1', '2', undefined],
    ])
  })
})

it('names an authOwner that is not an object', async () => {
  const { send, url } = await expired()
  await expect(send(url, { authOwner: 'ann' })).rejects.toThrow(/authOwner must be an object/)
})

it('names a wrong first argument', () => {
  expect(() => createFetch({ fetch })).toThrow(/createFetch takes the result of createSession first/)
})
