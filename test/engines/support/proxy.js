import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'

/**
 * The browser's whole network: a proxy on loopback that forwards nothing. It answers for the names in `hosts`, each
 * with its `({ url, method, headers, body }, response)` handler, and refuses all others. Node drops every CONNECT.
 */
export async function startProxy() {
  const hosts = new Map()

  async function answer(request, response) {
    const url = new URL(request.url, `http://${request.headers.host}`)
    const handle = hosts.get(url.host)
    if (!handle) return response.writeHead(403).end()
    // Chromium keeps a connection that it could use again for five seconds after its tab has closed.
    response.setHeader('cache-control', 'no-store').setHeader('connection', 'close')
    await handle({ url, method: request.method, headers: request.headers, body: await buffer(request) }, response)
  }

  const server = createServer((request, response) =>
    answer(request, response).catch((error) => {
      if (response.headersSent) response.destroy()
      else response.writeHead(500).end(String(error))
    }),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')

  return {
    hosts,
    port: server.address().port,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  }
}
