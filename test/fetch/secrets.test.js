import { createFetch } from 'tokenlatch/fetch'
import { expect, it } from 'vitest'
import { failureOf, logged, loopbackApi, SECRET } from '../support/loopback-api.js'

it.each([
  [
    'a refusal that quotes the token',
    (response) => response.writeHead(401, { 'x-echo': SECRET }).end(`{"error":"TOKEN_INVALID","msg":"${SECRET}"}`),
  ],
  ['a route that refuses every token', (response) => response.writeHead(401).end()],
  ['a dropped connection', (response) => response.destroy()],
  ['a loop of redirects', (response) => response.writeHead(302, { location: '/api/orders' }).end()],
])('keeps the token out of the error for %s', async (_, accept) => {
  const api = await loopbackApi()
  api.accept = accept
  expect(logged(await failureOf(createFetch(api.session)(`${api.url}/orders`)))).not.toContain(SECRET)
})

it("writes nothing into the caller's options, Headers or Request", async () => {
  const api = await loopbackApi()
  const send = createFetch(api.session)
  const [headers, request] = [new Headers({ 'x-trace': '7' }), new Request(api.url)]
  api.expire()
  await Promise.all([send(api.url, Object.freeze({ headers })), send(request)])
  expect([[...headers], [...request.headers]]).toEqual([[['x-trace', '7']], []])
})

it('does not carry a bearer token through a redirect to another origin', async () => {
  const [api, other] = [await loopbackApi(), await loopbackApi()]
  api.accept = (response) => response.writeHead(302, { location: other.url }).end()
  other.refuse = other.accept
  await createFetch(api.session)(api.url)
  expect(other.tokens()).toEqual([undefined])
})
