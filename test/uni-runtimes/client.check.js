import { describe, expect, it, vi } from 'vitest'
import { outcomeOf } from '../support/fake-time.js'
import { launch } from './support/launch.js'
import { RUNTIMES } from './support/runtimes.js'

describe.each(RUNTIMES)('the client on %s', (runtime) => {
  it('adds params to every kind of call, and to its replay', async () => {
    const { api, server } = await launch(runtime)
    const params = { ids: [1, 2], note: 'a&b' }
    server.expire()
    const calls = ['get', 'post', 'put', 'patch', 'delete'].map((method) => api[method]('/a', undefined, { params }))
    await outcomeOf(Promise.all([...calls, api.upload('/a', 'tmp://a.png', { params })]))
    await outcomeOf(api.downloadFile({ url: '/a', params }))
    const served = server.requests.filter(({ path, status }) => path === '/a' && status === 200)
    expect(served.map(({ method, url }) => method + new URL(url).search).sort()).toEqual(
      ['DELETE', 'GET', 'GET', 'PATCH', 'POST', 'POST', 'PUT'].map((method) => `${method}?ids=1&ids=2&note=a%26b`),
    )
  })

  it("keeps a repeated name beside a GET's data", async () => {
    const { api, server } = await launch(runtime)
    await outcomeOf(api.get('/a?v=1', { page: 2 }, { params: { ids: [1, 2] } }))
    expect(new URL(server.requests.at(-1).url).search).toBe('?v=1&ids=1&ids=2&page=2')
  })

  it('gives onResponse every final reply in one shape', async () => {
    const hooks = { onRequest: vi.fn(), onResponse: ({ statusCode, data }) => [statusCode, data.code] }
    const { api, server } = await launch(runtime, { hooks })
    server.expire()
    server.fail('/missing', { status: 404, body: { code: 7 } }, 2)
    const calls = ['/a', '/missing'].flatMap((url) => [api.get(url), api.upload(url, 'tmp://a.png')])
    const { value } = await outcomeOf(Promise.all(calls))
    expect([value.join(' '), hooks.onRequest.mock.calls.length]).toEqual(['200,1 200,1 404,7 404,7', 4])
  })

  it('uploads a file with its fields', async () => {
    const { api } = await launch(runtime)
    const { value } = await outcomeOf(
      api.upload('/a', { filePath: 'tmp://a.png', name: 'photo', formData: { id: '7' } }),
    )
    expect(value.data.data.request.body).toMatchObject({ id: '7', photo: { text: 'picture' } })
  })
})
