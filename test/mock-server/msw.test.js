import { setupServer } from 'msw/node'
import { createMockServer } from 'tokenlatch/testing'
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest'
import { serveMock } from '../support/serve-mock.js'

// What msw lets through lands here.
const network = await serveMock(
  { dialect: 'oauth2', apiUrl: '/unused' },
  { fallback: (_request, response) => response.end('network') },
)
const apiUrl = `${network.origin}/api`
const urls = { refresh: `http://localhost:${network.port}/token` }
const server = createMockServer({ dialect: 'oauth2', apiUrl, cookie: 'refresh', urls })
const msw = setupServer(...server.handlers)

beforeAll(() => msw.listen({ onUnhandledRequest: 'bypass' }))
afterEach(() => server.reset())
afterAll(() => msw.close())
afterAll(network.close)

const refresh = (credentials) =>
  fetch(server.urls.refresh, {
    method: 'POST',
    credentials,
    body: new URLSearchParams({ grant_type: 'refresh_token', client_id: 'app' }),
  })

it('serves the API, and a route on another origin', async () => {
  server.login()
  const { access_token } = await (await refresh('include')).json()
  const headers = { authorization: `Bearer ${access_token}` }
  const reply = await fetch(`${apiUrl}/a/b?c=1`, { method: 'PUT', body: 'text', headers })
  expect((await reply.json()).request).toEqual({ method: 'PUT', path: '/a/b', query: { c: '1' }, body: 'text' })
})

it("keeps its cookies out of msw's jar, which would send them without credentials and after a reset", async () => {
  server.login()
  expect((await refresh('include')).headers.has('set-cookie')).toBe(false)
  await refresh('same-origin')
  expect(server.requests.map(({ outcome }) => outcome)).toEqual(['ok', 'missing'])
  server.reset()
  await refresh('include')
  expect(server.requests[0].outcome).toBe('missing')
})

it('goes offline', async () => {
  server.offline = true
  await expect(fetch(`${apiUrl}/orders`)).rejects.toThrow(TypeError)
  expect(server.requests[0].outcome).toBe('offline')
})

it('leaves other URLs alone', async () => {
  expect(await (await fetch(`${apiUrl}-v2/orders`)).text()).toBe('network')
  expect(server.requests).toEqual([])
})

it('hands over a 303 that has no Location, as a browser does', async () => {
  // Were it followed, the second request would get a 200.
  server.fail('api', { status: 303, body: { code: 303 } })
  server.route('/*', { access: 'public' })
  const reply = await fetch(`${apiUrl}/orders`)
  expect([reply.status, await reply.json(), server.requests.length]).toEqual([303, { code: 303 }, 1])
})
