import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

const HTML = '<!doctype html><meta charset="utf-8"><div id="app"></div><script type="module" src="/app.js"></script>'

const ok = (data) => ({ code: 0, msg: 'OK', data })
const EXPIRED = { code: 4001, msg: 'The token has expired.' }
const ENDED = { code: 4002, msg: 'The login is over.' }

/** The admin app's server, on loopback. It rotates refresh tokens, and turns away any call without `X-Client`. */
export async function serveAdmin(script) {
  /** Each maps a live token to its user. */
  const accessTokens = new Map()
  const refreshTokens = new Map()
  let serial = 0

  function issue(name) {
    const tokens = { token: `access-token-${++serial}`, refreshToken: `refresh-token-${serial}` }
    accessTokens.set(tokens.token, name)
    refreshTokens.set(tokens.refreshToken, name)
    return ok(tokens)
  }

  function refresh({ refreshToken }) {
    const name = refreshTokens.get(refreshToken)
    refreshTokens.delete(refreshToken)
    return name ? issue(name) : ENDED
  }

  function answer(path, headers, body) {
    if (headers['x-client'] !== 'admin') return { code: 1001, msg: 'Unknown client.' }
    if (path === '/auth/login')
      return body.password === 'secret' ? issue(body.username) : { code: 1002, msg: 'Wrong password.' }
    if (path === '/auth/refresh') return refresh(body)
    if (!headers.authorization) return ENDED
    const name = accessTokens.get(headers.authorization.replace('Bearer ', ''))
    if (!name) return EXPIRED
    if (path === '/auth/logout') return ok(null)
    if (path === '/me') return ok({ user: { id: name, name }, roles: ['clerk'] })
    if (path === '/reports') return ok(`${name}'s report for ${body.year}`)
    return ok(`${name}'s ${path.split('/').at(-1)}`)
  }

  const server = createServer(async (request, response) => {
    const send = (type, content) => response.writeHead(200, { 'content-type': type }).end(content)
    if (request.url === '/app.js') return send('text/javascript', site.script)
    if (!request.url.startsWith('/api/')) return send('text/html', HTML)
    const path = request.url.slice('/api'.length)
    const body = JSON.parse((await text(request)) || '{}')
    if (site.down.includes(path)) return response.writeHead(503).end()
    const reply = answer(path, request.headers, body)
    site.calls.push({ path, code: reply.code })
    send('application/json', JSON.stringify(reply))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')

  const site = {
    origin: `http://127.0.0.1:${server.address().port}`,
    /** Set it to release another build. */
    script,
    /** The paths that answer 503. */
    down: [],
    calls: [],
    codesOf: (path) => site.calls.filter((call) => call.path === path).map(({ code }) => code),
    expire: () => accessTokens.clear(),
    revoke: () => [accessTokens, refreshTokens].forEach((tokens) => tokens.clear()),
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  }
  return site
}
