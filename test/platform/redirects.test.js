// browser() on Node. test/engines/refresh-redirect.check.js has the same in browsers.
import { text } from 'node:stream/consumers'
import { createSession } from 'tokenlatch'
import { oauth2 } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { expect, it, onTestFinished } from 'vitest'
import { JSON_TYPE, listen } from '../support/loopback-api.js'

/** A server that redirects `/old` as `redirect` says, and gives a token anywhere else. */
async function serve(redirect) {
  const seen = []
  const { origin, close } = await listen(async (request, response) => {
    seen.push(`${request.method} ${request.url} ${new URLSearchParams(await text(request)).get('refresh_token')}`)
    if (request.url === '/old') response.writeHead(redirect.status, { location: redirect.location }).end()
    else response.writeHead(200, JSON_TYPE).end('{"access_token":"a2"}')
  })
  onTestFinished(close)
  return { origin, seen }
}

async function signedIn({ origin }) {
  const backend = oauth2({ refreshUrl: '/old', revokeUrl: '/old', clientId: 'app' })
  const session = createSession({ platform: browser(), apiUrl: origin, backend })
  onTestFinished(session.dispose)
  await session.signIn({ access_token: 'a1', refresh_token: 'r1' })
  return session
}

it.each([302, 307, 308])('follows no %i to another origin, to refresh or to sign out', async (status) => {
  const elsewhere = await serve()
  const session = await signedIn(await serve({ status, location: `${elsewhere.origin}/new` }))
  await expect(session.refresh()).rejects.toThrow(/^REFRESH_FAILED: It was redirected/)
  expect(await session.getToken()).toBe('a1')
  await session.signOut()
  expect(elsewhere.seen).toEqual([])
})

it.each([
  [308, 'POST /new r1'],
  [303, 'GET /new null'],
])('follows a %i within the origin as fetch would', async (status, second) => {
  const server = await serve({ status, location: '/new' })
  const session = await signedIn(server)
  await session.refresh()
  expect([await session.getToken(), server.seen]).toEqual(['a2', ['POST /old r1', second]])
})

it('gives up on a loop', async () => {
  const session = await signedIn(await serve({ status: 307, location: '/old' }))
  await expect(session.refresh()).rejects.toThrow('too many times')
})
