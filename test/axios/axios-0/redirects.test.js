// Here the instance is of axios 0.x while the adapter imports axios 1, as in a workspace that has both.
import { Readable } from 'node:stream'
import axios21 from 'axios-0.21'
import axios24 from 'axios-0.24'
import axios27 from 'axios-0.27'
import axios28 from 'axios-0.28'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it, vi } from 'vitest'
import { failureOf, logged, SECRET } from '../../support/loopback-api.js'
import { redirectTo, serve, sessionFor } from '../../support/node-clients.js'

describe.each([
  [21, axios21],
  [24, axios24],
  [27, axios27],
  [28, axios28],
])('a redirect under axios 0.%i', (minor, axios) => {
  async function setUp() {
    const [api, other] = [await serve(), await serve()]
    const session = await sessionFor(api, { token: SECRET, backend: { authorize: (token) => ({ 'X-Token': token }) } })
    const client = axios.create({ baseURL: session.apiUrl, proxy: false })
    attachAxios(session, client)
    api.routes['/api/file'] = redirectTo(`${other.origin}/file?b=2`, 307)
    return { api, other, client }
  }

  it("takes neither the token, `auth` nor `params` to another origin, and gives the caller's config back", async () => {
    const { other, client } = await setUp()
    const { config, request } = await client.get('/file', { params: { a: 1 }, auth: { username: 'a', password: 'b' } })
    const [{ url, headers }] = other.seen
    expect([url, headers['x-token'], headers.authorization]).toEqual(['/file?b=2', undefined, undefined])
    expect([config.url, config.maxRedirects]).toEqual(['/file', undefined])
    expect(request.res.responseUrl).toBe(`${other.origin}/file?b=2`)
  })

  it("keeps the token from there beside the app's beforeRedirect, which runs if axios knows it", async () => {
    const { other, client } = await setUp()
    const beforeRedirect = vi.fn()
    await client.get('/file', { beforeRedirect })
    expect(other.seen[0].headers['x-token']).toBeUndefined()
    expect(beforeRedirect).toHaveBeenCalledTimes(minor < 27 ? 0 : 1)
  })

  it('goes through the proxy at every hop', async () => {
    const { api, other, client } = await setUp()
    const proxy = await serve({ [`${api.origin}/api/file`]: api.routes['/api/file'] })
    await client.get('/file', { proxy: { protocol: 'http:', host: '127.0.0.1', port: new URL(proxy.origin).port } })
    expect(proxy.seen.map(({ url, headers }) => [url, headers['x-token']])).toEqual([
      [`${api.origin}/api/file`, SECRET],
      [`${other.origin}/file?b=2`, undefined],
    ])
  })

  it('fails, naming the cause, if it asks for a stream again', async () => {
    const { other, client } = await setUp()
    const error = await failureOf(client.post('/file', Readable.from(['abc'])))
    expect([error.message, error.config.url, other.seen]).toEqual([expect.stringContaining('a stream'), '/file', []])
    expect(logged(error)).not.toContain(SECRET)
  })
})
