import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

/**
 * Runs `use` with a loopback server, and a session whose token that server takes for expired.
 * `log` gets a line for each request. /api/broken answers 500, /api/kicked ends the session, and /api/away
 * redirects to another origin.
 */
export async function withApi(load, use) {
  const log = []
  async function answer(request, response) {
    const { url, headers } = request
    const reply = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    log.push(`${url} ${headers.authentication} ${await text(request)}`.trim())
    if (url.startsWith('/api/refresh')) return reply(200, { code: 1, data: { accessToken: 'token-2' } })
    if (headers.authentication !== 'token-2') return reply(401, { code: 401, error: 'ACCESS_TOKEN_EXPIRED' })
    if (url === '/api/away') return response.writeHead(302, { location: `${other}/elsewhere` }).end()
    if (url === '/api/kicked') return reply(200, { code: 401, error: 'TOKEN_INVALID' })
    return reply(url === '/api/broken' ? 500 : 200, { accept: headers.accept })
  }
  const servers = [createServer(answer), createServer(answer)]
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')))
  const [origin, other] = servers.map((server) => `http://127.0.0.1:${server.address().port}`)

  const { createSession } = await load('tokenlatch')
  const { dualToken } = await load('tokenlatch/backends')
  const { browser } = await load('tokenlatch/browser')
  const apiUrl = `${origin}/api`
  const session = createSession({ platform: browser(), apiUrl, backend: dualToken({ refreshUrl: '/refresh' }) })
  try {
    await session.signIn({ code: 1, data: { accessToken: 'token-1', refreshToken: 'r' } })
    await use({ session, apiUrl, log })
  } finally {
    session.dispose()
    for (const server of servers) server.close().closeAllConnections()
  }
}

/** The log of a POST to /api/orders that was refused and replayed. */
export const REPLAYED = [
  '/api/orders token-1 {"item":7}',
  '/api/refresh?refreshToken=r undefined',
  '/api/orders token-2 {"item":7}',
]
