// Stands in for your API. It rotates refresh tokens, and ends a session that sends a spent one.
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { createMockServer } from 'tokenlatch/testing'
import { API_URL } from './lib/api-url.js'

export const mock = createMockServer({
  dialect: 'dualToken',
  apiUrl: API_URL,
  routes: { '/me': { reply: ({ user }) => ({ name: user }) } },
})

const { hostname, port } = new URL(API_URL)

export const server = createServer(async (request, response) => {
  const { method, headers, url } = request
  try {
    const body = await buffer(request)
    const reply = await mock.fetch(new URL(url, API_URL), { method, headers, body: body.length ? body : undefined })
    response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(await reply.text())
  } catch (error) {
    response.writeHead(502).end(error.message)
  }
}).listen(port, hostname)
