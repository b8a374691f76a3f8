import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { extname, join, normalize } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { createMockServer } from 'tokenlatch/testing'

const CONTENT_TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
}

/**
 * Serves a mock server over HTTP on a free loopback port, with real cookies and CORS with credentials.
 *
 * `options` are createMockServer's, but `apiUrl` is a path (default '/api'). Any other path is looked up in `files`
 * ({ '/app.js': text }), then in the folder `root`, then given to `fallback(request, response)`.
 * `host` is the name in the URLs given back, for a browser that maps it to loopback.
 */
export async function serveMock(options, { files = {}, root, fallback, host = '127.0.0.1' } = {}) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  const { port } = server.address()
  const origin = `http://${host}:${port}`
  const apiUrl = origin + (options.apiUrl ?? '/api').replace(/\/$/, '')
  let mock
  try {
    mock = createMockServer({ ...options, apiUrl })
  } catch (error) {
    await close()
    throw error
  }

  async function route(request, response) {
    const url = new URL(origin + request.url)
    const address = url.origin + url.pathname
    if (`${address}/`.startsWith(`${apiUrl}/`) || Object.values(mock.urls).includes(address)) {
      return serveApi(mock, url, request, response)
    }
    const path = url.pathname.replace(/\/$/, '/index.html')
    const content =
      files[url.pathname] ??
      files[path] ??
      (root && (await readFile(join(root, normalize(decodeURIComponent(path)))).catch(() => undefined)))
    if (content === undefined) return fallback ? fallback(request, response) : response.writeHead(404).end()
    response
      .writeHead(200, { 'content-type': CONTENT_TYPES[extname(path) || '.html'] ?? 'application/octet-stream' })
      .end(content)
  }

  server.on('request', (request, response) =>
    route(request, response).catch((error) => {
      if (response.headersSent) response.destroy()
      else response.writeHead(500).end(String(error))
    }),
  )
  return { mock, origin, apiUrl, port, close }
}

async function serveApi(mock, url, request, response) {
  const { method, headers } = request
  if (headers.origin) {
    response.setHeader('access-control-allow-origin', headers.origin)
    response.setHeader('access-control-allow-credentials', 'true')
  }
  if (method === 'OPTIONS' && headers['access-control-request-method']) {
    return response
      .writeHead(204, {
        'access-control-allow-methods': headers['access-control-request-method'],
        'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      })
      .end()
  }

  const body = method === 'GET' || method === 'HEAD' ? undefined : await buffer(request)
  let reply
  try {
    // 'omit' keeps the mock's own cookie jar out of it: the client has a real one.
    reply = await mock.fetch(url, { method, headers, body, credentials: 'omit' })
  } catch (error) {
    if (error.message !== 'Failed to fetch') throw error
    // A broken reply, not a dropped connection: Chromium would silently resend after that, and spend a token twice.
    return request.socket.end('HTTP/1.1 502 Dropped\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\n')
  }
  for (const [name, value] of reply.headers) response.appendHeader(name, value)
  response.writeHead(reply.status, {
    'access-control-expose-headers': [...reply.headers.keys()].join(),
    'cache-control': 'no-store',
  })
  for await (const chunk of reply.body ?? []) response.write(chunk)
  response.end()
}
