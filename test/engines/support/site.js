import { createMockServer } from 'tokenlatch/testing'
import { PAGE, serveFile } from './files.js'
import { deferred, withinLimit } from './waiting.js'

const LINK_REPLIES = {
  page: [200, { 'content-type': 'text/html' }, PAGE],
  noContent: [204, {}],
  download: [200, { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' }, 'a report'],
}

let siteCount = 0

/**
 * Serves the app, and under /api a server that rotates refresh tokens and revokes on reuse. Each site is a new subdomain
 * of `host`, so it starts with no storage, cookies, locks or service workers.
 */
export function createSite(proxy, { host, cookie }) {
  const name = `site-${++siteCount}.${host}`
  const origin = `http://${name}`
  const mock = createMockServer({ dialect: 'dualToken', apiUrl: `${origin}/api`, cookie })
  const received = []
  // '/cookies' tells a page of its HttpOnly cookies.
  const routes = new Map([['/cookies', ({ headers }, response) => response.end(headers.cookie)]])

  async function serveApi(request, response) {
    const { url, method, headers, body } = request
    received.push(request)
    // 'omit' keeps the mock's own cookie jar out of it: the browser has a real one.
    const init = { method, headers, body: body.length ? body : undefined, credentials: 'omit' }
    const reply = await mock.fetch(url, init).catch((error) => {
      if (error.message !== 'Failed to fetch') throw error
    })
    // A broken reply, not a dropped connection, after which a browser would silently resend.
    if (!reply) return response.socket?.end('HTTP/1.1 502 Dropped\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\n')
    for (const [header, value] of reply.headers) response.appendHeader(header, value)
    response.statusCode = reply.status
    response.end(Buffer.from(await reply.arrayBuffer()))
  }

  proxy.hosts.set(name, (request, response) => {
    const { pathname } = request.url
    const serve = routes.get(pathname) ?? (pathname.startsWith('/api/') ? serveApi : serveFile)
    return serve(request, response)
  })

  return {
    origin,
    mock,
    /** The API's requests as they came off the wire: `{ url, method, headers, body }`. */
    received,
    /** Answers a path with `handle(request, response)`. */
    route: (path, handle) => routes.set(path, handle),
    serveApi,
    /** A link to a 'page', 'noContent' or a 'download'. The server answers it only after `release()`. */
    link(kind) {
      const path = `/link-${routes.size}`
      const [status, headers, body] = LINK_REPLIES[kind]
      const [arrival, released] = [deferred(), deferred()]
      routes.set(path, async (_, response) => {
        arrival.resolve()
        await released.promise
        response.writeHead(status, headers).end(body)
      })
      return { url: origin + path, arrived: () => withinLimit(arrival.promise, path), release: released.resolve }
    },
    close() {
      proxy.hosts.delete(name)
      mock.reset()
    },
  }
}
