import { Readable } from 'node:stream'
import axios from 'axios'
import { describe, expect, it } from 'vitest'
import { failureOf } from '../support/loopback-api.js'
import { ADAPTERS, attached, stubAdapter } from '../support/axios-attached.js'

describe.each(ADAPTERS)('the %s adapter', (adapter) => {
  it.each([
    ['JSON', { item: '七' }, '{"item":"七"}'],
    ['URLSearchParams', new URLSearchParams({ a: 'b c' }), 'a=b+c'],
    ['a Buffer', Buffer.from('bytes'), 'bytes'],
    ['a Blob', new Blob(['blob']), 'blob'],
  ])('replays %s as the same request but for the token', async (_, data, text) => {
    const { api, client } = await attached({ adapter })
    api.expire()
    await client.put('/orders', data, { params: { page: 2 }, headers: { 'x-trace': '7' } })
    const [first, second] = api.seen.map(({ headers: { authorization, ...headers }, method, url, body }) => [
      method,
      url,
      `${body}`,
      headers,
    ])
    expect(first).toMatchObject(['PUT', '/api/orders?page=2', text, { 'x-trace': '7' }])
    expect(second).toEqual(first)
  })

  it('replays FormData, with a boundary that fits each time', async () => {
    const { api, client } = await attached({ adapter })
    const form = new FormData()
    form.set('file', new Blob(['content']), 'a.txt')
    api.expire()
    await client.postForm('/files', form)
    const forms = await Promise.all(api.seen.map(({ body, headers }) => new Response(body, { headers }).formData()))
    expect(await Promise.all(forms.map((received) => received.get('file').text()))).toEqual(['content', 'content'])
  })

  it('refreshes for a stream body, but does not replay it', async () => {
    const { api, client } = await attached({ adapter })
    const upload = () => client.post('/files', adapter === 'http' ? Readable.from(['abc']) : new Blob(['abc']).stream())
    api.expire()
    await expect(upload()).rejects.toMatchObject({ code: 'NOT_REPLAYABLE' })
    await upload()
    expect(api.tokens()).toEqual(['1', '2'])
    expect(`${api.seen[1].body}`).toBe('abc')
  })

  it.each([
    ['`auth`', { auth: { username: 'a', password: 'b' } }, 'Basic YTpi'],
    ['its own header', { headers: { AUTHORIZATION: 'Mine' } }, 'Mine'],
    ['the header turned off', { headers: { Authorization: false } }, undefined],
  ])('leaves a request with %s alone', async (_, config, header) => {
    const { api, client } = await attached({ adapter })
    expect(axios.isAxiosError(await failureOf(client.get('/orders', config)))).toBe(true)
    expect(api.tokens()).toEqual([header])
    expect(api.refreshes).toBe(0)
  })

  it.each([null, undefined])('takes a header of %s as not set', async (value) => {
    const { api, client } = await attached({ adapter })
    for (const name of ['Authorization', 'authorization']) await client.get('/orders', { headers: { [name]: value } })
    expect(api.tokens()).toEqual(['1', '1'])
  })

  it('sends `auth` beside a token that has another header', async () => {
    const { api, client } = await attached({ adapter }, { authorize: (token) => ({ 'x-token': token }) })
    api.refuse = api.accept
    await client.get('/orders', { auth: { username: 'a', password: 'b' } })
    expect(api.seen[0].headers).toMatchObject({ authorization: 'Basic YTpi', 'x-token': expect.stringMatching(/-1$/) })
  })
})

it('asks for cookies for a cookie session, under apiUrl only, unless the caller said no', async () => {
  const adapter = stubAdapter()
  const { api, client } = await attached({ adapter }, { cookie: 'session' })
  await client.get('/orders')
  await client.get('/orders', { withCredentials: false })
  await client.get(`${api.origin}/other`)
  expect(adapter.calls.map((config) => config.withCredentials)).toEqual([true, false, undefined])
})
