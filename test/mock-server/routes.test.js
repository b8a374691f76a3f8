import { expect, it } from 'vitest'
import { API, bearer, start, startSignedIn } from './wire.js'

it('protects any path, echoes the request and logs it', async () => {
  const reported = []
  const { server, tokens, call } = startSignedIn({ onRequest: (entry) => reported.push(entry.outcome) })
  const reply = await call('/orders?page=2', { json: { item: 7 }, headers: { Authentication: tokens.accessToken } })
  await call('/orders')
  expect(reply.body.data).toEqual({
    user: { id: '1', username: 'admin', roles: ['admin'], permissions: ['*'] },
    request: { method: 'POST', path: '/orders', query: { page: '2' }, body: { item: 7 } },
  })
  expect(server.requests[0]).toEqual({
    kind: 'api',
    method: 'POST',
    url: `${API}/orders?page=2`,
    path: '/orders',
    body: { item: 7 },
    user: 'admin',
    outcome: 'ok',
    status: 200,
    headers: { authentication: tokens.accessToken, 'content-type': 'application/json' },
  })
  expect(reported).toEqual(['ok', 'missing'])
})

it('reads uploads, forms and text', async () => {
  const { server, call } = startSignedIn()
  const upload = new FormData()
  upload.append('tag', 'a')
  upload.append('tag', 'b')
  upload.append('file', new File(['hello'], 'note.txt', { type: 'text/plain' }))
  for (const body of [upload, new URLSearchParams({ a: '1 2' }), '{"a":1}'])
    await call('/files', { method: 'POST', body })
  await call('/files', { method: 'POST', body: '{broken', headers: { 'content-type': 'application/json' } })
  expect(server.requests.map(({ body }) => body)).toEqual([
    { tag: ['a', 'b'], file: { name: 'note.txt', type: 'text/plain', size: 5, text: 'hello' } },
    { a: '1 2' },
    '{"a":1}',
    '{broken',
  ])
})

it.each([
  ['required', ['ok', 'missing', 'invalid']],
  ['optional', ['ok', 'ok', 'invalid']],
  ['public', ['ok', 'ok', 'ok']],
])('answers a user, a guest and a bad token on a %s route', async (access, expected) => {
  const { server, get, call, outcomes } = startSignedIn({ routes: { '/news': { access } } })
  await get('/news')
  await call('/news')
  await get('/news', 'junk')
  expect(outcomes()).toEqual(expected)
  expect(server.requests.map(({ user }) => user)).toEqual(['admin', undefined, undefined])
})

it.each([
  [{ permission: 'order.read' }, 'ok'],
  [{ permission: 'order.reader' }, 'permission'],
  [{ role: 'viewer' }, 'ok'],
  [{ role: 'admin' }, 'role'],
  [{ service: 'search' }, 'ok'],
  [{ service: 'comment' }, 'banned'],
])('judges the viewer on %j as %s', async (route, outcome) => {
  const { server, get, outcomes } = startSignedIn({ routes: { '/orders': route } })
  server.ban('comment', 'viewer')
  server.ban('search', 'admin')
  const { status } = await get('/orders', server.login('viewer').data.accessToken)
  expect([status, ...outcomes()]).toEqual([outcome === 'ok' ? 200 : 403, outcome])
})

it('picks the last route that matches the method and path', async () => {
  const { server, get } = startSignedIn({ routes: { '/users/*': { reply: () => 'any' } } })
  server.route('DELETE /users/*', { reply: async ({ user, path }) => `${user} deletes ${path}` })
  expect((await get('/users/7')).body).toEqual({ code: 1, data: 'any' })
  expect((await get('/users/7', undefined, { method: 'DELETE' })).body.data).toBe('admin deletes /users/7')
  expect((await get('/users')).body.data.request.path).toBe('/users')
})

it("sends a route's own Response as it is, and its string as JSON", async () => {
  const { server, call } = start('oauth2')
  const challenge = { 'www-authenticate': 'Basic Realm=admin', 'content-type': 'text/csv' }
  server.route('/basic', { access: 'public', reply: () => new Response('a,b', { status: 401, headers: challenge }) })
  server.route('/name', { reply: () => 'plain' })
  expect(await call('/basic')).toEqual({ status: 401, headers: challenge, body: 'a,b' })
  expect(await call('/name', bearer(server.login().access_token))).toEqual({
    status: 200,
    headers: { 'content-type': 'application/json' },
    body: 'plain',
  })
})

it.each(['https://other.test/api/orders', `${API}-v2/orders`])('does not answer %s', async (url) => {
  const { server } = startSignedIn()
  await expect(server.fetch(url)).rejects.toThrow(/is not under the mock server's apiUrl/)
  expect(server.requests).toEqual([])
})
