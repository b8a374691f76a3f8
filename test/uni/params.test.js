import { expect, it, vi } from 'vitest'
import { API, openApp } from './app.js'

it.each([
  ['/a', { ids: [1, 2] }, '/a?ids=1&ids=2'],
  ['/a?v=1#top', { q: 'a&b=张' }, '/a?v=1&q=a%26b%3D%E5%BC%A0#top'],
  ['/a?', { zero: 0, no: false, empty: '', none: null, missing: undefined }, '/a?zero=0&no=false&empty='],
  ['/a', { range: { from: new Date(0) } }, '/a?range%5Bfrom%5D=1970-01-01T00%3A00%3A00.000Z'],
  ['/a', { sort: [{ by: 'id' }] }, '/a?sort%5B0%5D%5Bby%5D=id'],
  ['/a', { days: [new Date(0), { toJSON: () => 'today' }] }, '/a?days=1970-01-01T00%3A00%3A00.000Z&days=today'],
  ['/a', new URLSearchParams('id=1&id=2'), '/a?id=1&id=2'],
  ['/a', { ids: [] }, '/a'],
  ['/a', null, '/a'],
])('sends %s with the params %j to %s', async (url, params, sent) => {
  const { api, host } = await openApp('WeChat')
  const request = vi.spyOn(host.uni, 'request')
  await api.delete(url, undefined, { params })
  const [options] = request.mock.lastCall
  expect([options.url, 'params' in options]).toEqual([API + sent, false])
})

it.each([['id=1'], [[1, 2]], [7]])('sends nothing with the params %j, and says why', async (params) => {
  const { api, server } = await openApp('WeChat')
  await expect(api.delete('/a', undefined, { params })).rejects.toThrow('params must be an object')
  expect(server.requests).toEqual([])
})

it.each([
  [() => ({ id: 7 }), { data: { id: 7 } }],
  [() => new Response('saved'), 'saved'],
])("parses an upload's reply if it is JSON", async (reply, data) => {
  const { api, server } = await openApp('WeChat')
  server.route('/files', { reply })
  expect(await api.upload('/files', 'tmp://a.png')).toMatchObject({ statusCode: 200, data })
  expect(server.requests[0].body.file.text).toBe('picture')
})

it('shows them to a backend that signs requests, with the data', async () => {
  const signRequest = vi.fn()
  const { api } = await openApp('WeChat', { options: (lib) => ({ backend: { ...lib.dualToken(), signRequest } }) })
  await api.post('/a', { n: 1 }, { params: { id: 7 } })
  expect(signRequest.mock.lastCall[0]).toMatchObject({ method: 'POST', url: `${API}/a?id=7`, body: { n: 1 } })
})
