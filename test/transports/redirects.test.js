import { createFetch } from 'tokenlatch/fetch'
import { describe, expect, it, vi } from 'vitest'
import { CLIENTS, redirectTo, serve, sessionFor } from '../support/node-clients.js'

const readRenewal = (headers) => headers['x-new'] && { accessToken: headers['x-new'] }

async function setUp(client, { header = 'X-Token', ...backend } = {}) {
  const [api, other] = [await serve(), await serve()]
  const refresh = vi.fn(async () => ({ accessToken: 'two' }))
  const authorize = (token) => ({ [header]: token })
  const session = await sessionFor(api, { backend: { authorize, refresh, readRenewal, ...backend } })
  api.routes['/api/file'] = redirectTo(`${other.origin}/file`)
  return { api, other, session, refresh, send: CLIENTS[client](session), url: `${api.origin}/api/file` }
}

describe.each(Object.keys(CLIENTS))('over %s', (client) => {
  describe.each(['Authorization', 'X-Token'])('a redirect to another origin, with the token in %s', (header) => {
    it.each([
      [401, ''],
      [401, '{"error":"TOKEN_INVALID"}'],
      [200, '{"code":401}'],
    ])("gives the caller that origin's %i %s, and leaves the session alone", async (status, text) => {
      const { other, session, refresh, send, url } = await setUp(client, { header, envelope: true })
      other.routes['/file'] = [status, {}, text]
      expect(await send(url)).toEqual({ status, text })
      expect([refresh.mock.calls, await session.getToken()]).toEqual([[], 'one'])
    })

    it.each(['required', 'attach'])('sends it no token, takes none and slides nothing (%s)', async (authMode) => {
      const { other, session, send, url } = await setUp(client, { header, slidingTtlMs: 60_000 })
      other.routes['/file'] = [200, { 'x-new': 'theirs' }]
      const { expiresAt } = session.getState()
      await send(url, { authMode, headers: { 'x-trace': '7' } })
      expect(other.seen[0].headers).toMatchObject({ 'x-trace': '7' })
      expect(Object.values(other.seen[0].headers)).not.toContain('one')
      expect([await session.getToken(), session.getState().expiresAt]).toEqual(['one', expiresAt])
    })
  })

  it('does not hold it against the session if the request comes back from there with no token', async () => {
    const { api, other, refresh, send, url } = await setUp(client)
    other.routes['/file'] = redirectTo(`${api.origin}/api/back`)
    api.routes['/api/back'] = [401]
    expect((await send(url)).status).toBe(401)
    expect([api.seen[1].headers['x-token'], refresh.mock.calls]).toEqual([undefined, []])
  })

  it('keeps the token within the origin, whose refusal counts', async () => {
    const { api, send, url } = await setUp(client)
    api.routes['/api/file'] = redirectTo('moved')
    api.routes['/api/moved'] = ({ headers }) => [headers['x-token'] === 'two' ? 200 : 401]
    expect((await send(url)).status).toBe(200)
    expect(api.seen.map(({ headers }) => headers['x-token'])).toEqual(['one', 'one', 'two', 'two'])
  })

  it.each([
    [301, 'POST', 'GET'],
    [302, 'POST', 'GET'],
    [302, 'PUT', 'PUT'],
    [303, 'PUT', 'GET'],
    [307, 'POST', 'POST'],
    [308, 'POST', 'POST'],
  ])('follows %i after a %s with a %s', async (status, method, next) => {
    const { api, other, send, url } = await setUp(client)
    api.routes['/api/file'] = redirectTo('/api/moved', status)
    api.routes['/api/moved'] = redirectTo(`${other.origin}/file`, 307)
    await send(url, { method, body: 'abc', headers: { 'content-type': 'text/plain', cookie: 'a=1' } })
    const [{ headers, ...last }] = other.seen
    expect([last.method, last.body, headers['content-type'], headers.cookie, headers['x-token']]).toEqual(
      next === 'GET' ? [next, '', undefined, undefined, undefined] : [next, 'abc', 'text/plain', undefined, undefined],
    )
  })

  it.each(['/api/file', 'data:text/plain,a', 'http://['])('fails on a redirect to %s', async (location) => {
    const { api, send, url } = await setUp(client)
    api.routes['/api/file'] = redirectTo(location)
    await expect(send(url)).rejects.toThrow()
    expect(api.seen.length).toBeLessThan(23)
  })
})

describe("the caller's own options keep their meaning", () => {
  it.each([
    ['fetch', { redirect: 'manual' }],
    ['fetch with a Request', { redirect: 'manual' }],
    ["axios's http adapter", { maxRedirects: 0 }],
    ["axios's fetch adapter", { maxRedirects: 0 }],
    ["axios's fetch adapter", { fetchOptions: { redirect: 'manual' } }],
  ])('%s with %j gives the redirect itself', async (client, options) => {
    const { other, send, url } = await setUp(client)
    expect([(await send(url, options)).status, other.seen]).toEqual([302, []])
  })

  it.each([
    ['fetch', { redirect: 'error' }],
    ["axios's http adapter", { maxRedirects: 1 }],
  ])('%s with %j fails', async (client, options) => {
    const { other, send, url } = await setUp(client)
    other.routes['/file'] = redirectTo('/further')
    await expect(send(url, options)).rejects.toThrow()
  })

  it('beforeRedirect runs, and has the last word', async () => {
    const { other, send, url } = await setUp("axios's http adapter")
    const beforeRedirect = vi.fn(({ headers }) => void (headers['X-Token'] = 'mine'))
    await send(url, { beforeRedirect })
    expect([other.seen[0].headers['x-token'], beforeRedirect.mock.calls[0][1].statusCode]).toEqual(['mine', 302])
  })

  it("axios's env.fetch makes every call", async () => {
    const { send, url } = await setUp("axios's fetch adapter")
    const own = vi.fn(fetch)
    await send(url, { env: { fetch: own } })
    expect(own).toHaveBeenCalledTimes(2)
  })

  it('an abort ends a later hop', async () => {
    const { other, send, url } = await setUp('fetch with a Request')
    const controller = new AbortController()
    other.routes['/file'] = () => (controller.abort(), [200])
    await expect(send(url, { signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' })
  })
})

it('tells the caller of fetch where the reply came from', async () => {
  const { other, session, url } = await setUp('fetch')
  expect(await createFetch(session)(url)).toMatchObject({ redirected: true, url: `${other.origin}/file` })
})

it('does not take a fetch that goes by way of a proxy for a redirect', async () => {
  const { other, session, refresh, url } = await setUp('fetch')
  other.routes['/proxy'] = ({ headers }) => [headers['x-token'] === 'two' ? 200 : 401]
  await createFetch(session, { fetch: (_, init) => fetch(`${other.origin}/proxy`, init) })(url)
  expect(refresh).toHaveBeenCalledOnce()
})

it.each([
  ['https://cdn.test/file', 0],
  ['https://localhost/_capacitor_http_interceptor_?u=x', 1],
  ['', 1],
])('after a 401 to an XHR whose responseURL is "%s", refreshes %i times', async (responseURL, count) => {
  const { refresh, send, url } = await setUp("axios's http adapter")
  const adapter = async (config) => {
    const status = config.headers['X-Token'] === 'two' ? 200 : 401
    return { status, headers: {}, config, request: { responseURL } }
  }
  await send(url, { adapter })
  expect(refresh).toHaveBeenCalledTimes(count)
})
