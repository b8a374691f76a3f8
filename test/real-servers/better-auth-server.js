import { once } from 'node:events'
import { createServer } from 'node:http'
import { betterAuth } from 'better-auth'
import { memoryAdapter } from 'better-auth/adapters/memory'
import { fromNodeHeaders, toNodeHandler } from 'better-auth/node'
import { onTestFinished } from 'vitest'
import { PAGE_ORIGIN } from '../support/as-browser.js'
import { PASSWORD } from '../support/server-checks.js'

export const EMAIL = 'ann@example.com'

/** better-auth on loopback for one test, with one user and an app's own routes. `files` are served as they are. */
export async function serveBetterAuth({ plugins = [], files = {} } = {}) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  const origin = `http://127.0.0.1:${server.address().port}`
  const database = { user: [], session: [], account: [], verification: [] }
  const auth = betterAuth({
    baseURL: origin,
    secret: 'only-for-tests-0123456789-abcdefghijklmnopqrstuvwxyz',
    database: memoryAdapter(database),
    emailAndPassword: { enabled: true, autoSignIn: false },
    trustedOrigins: [PAGE_ORIGIN],
    // It skips its origin checks where NODE_ENV is 'test'.
    advanced: { disableOriginCheck: false, disableCSRFCheck: false },
    telemetry: { enabled: false },
    logger: { disabled: true },
    plugins,
  })
  await auth.api.signUpEmail({ body: { name: 'Ann', email: EMAIL, password: PASSWORD } })

  async function statusOf(request) {
    if (!(await auth.api.getSession({ headers: fromNodeHeaders(request.headers) }))) return 401
    return request.url === '/api/admin' ? 403 : 200
  }

  const handleAuth = toNodeHandler(auth)
  server.on('request', async (request, response) => {
    if (request.url.startsWith('/api/auth/')) return handleAuth(request, response)
    const file = files[request.url.split('?')[0]]
    if (file) return response.writeHead(200, { 'content-type': 'text/html' }).end(file)
    const status = await statusOf(request)
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ served: status === 200 }))
  })

  return {
    origin,
    expire() {
      for (const session of database.session) session.expiresAt = new Date(Date.now() - 1000)
    },
    revoke: () => void database.session.splice(0),
    isSignedIn: () => database.session.some(({ expiresAt }) => expiresAt > new Date()),
  }
}
