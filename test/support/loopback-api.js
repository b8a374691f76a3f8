import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { inspect } from 'node:util'
import { createSession } from 'tokenlatch'
import { browser } from 'tokenlatch/browser'
import { expect, onTestFinished, vi } from 'vitest'

/** Every token of a loopback API starts with this. */
export const SECRET = 's3cret'
export const JSON_TYPE = { 'content-type': 'application/json' }

/** All that a logger could print of a value. */
export const logged = (value) =>
  [value.message, value.stack, JSON.stringify(value), inspect(value, { depth: Infinity })].join('\n')

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )

/** Listens on a free loopback port, until `close`. */
export async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  return { server, origin: `http://127.0.0.1:${server.address().port}`, close }
}

/**
 * A real HTTP server and a session that is signed in to it, for the length of one test. Unlike the mock server,
 * it lets the test write each byte of a reply.
 *
 * A request with the live token goes to `api.accept(response)`, any other to `api.refuse(response)`. Replace either.
 */
export async function loopbackApi(backend = {}) {
  let live = 1
  let held
  const api = {
    seen: [],
    events: [],
    refreshes: 0,
    onLoginRequired: vi.fn(),
    accept: (response) => response.writeHead(200, JSON_TYPE).end('{"ok":true}'),
    refuse: (response) => response.writeHead(401, JSON_TYPE).end('{"error":"ACCESS_TOKEN_EXPIRED"}'),
    expire: () => live++,
    tokens: () => api.seen.map(({ headers }) => headers.authorization?.replace(`Bearer ${SECRET}-`, '')),
    /** Keeps refreshes waiting until the function that it gives is called. */
    holdRefresh() {
      let release
      held = new Promise((resolve) => (release = resolve))
      return release
    },
    queued: (length) =>
      vi.waitUntil(() => api.session.getRefreshStatus().queueLength === length, { timeout: 20_000, interval: 5 }),
  }

  const { origin, close } = await listen(async (request, response) => {
    const { method, url, headers } = request
    const closed = new Promise((resolve) => response.on('close', resolve))
    api.seen.push({ method, url, headers, closed, body: await buffer(request).catch(() => undefined) })
    if (headers.authorization === `Bearer ${SECRET}-${live}`) api.accept(response)
    else api.refuse(response)
  })
  async function refresh() {
    api.refreshes++
    await held
    return { accessToken: `${SECRET}-${live}` }
  }

  const url = `${origin}/api`
  const { onLoginRequired } = api
  const session = createSession({ platform: browser(), apiUrl: url, backend: { refresh, ...backend }, onLoginRequired })
  onTestFinished(() => (session.dispose(), close()))
  for (const name of ['sent', 'refused', 'replayed']) session.on(name, () => api.events.push(name))
  await session.signIn({ accessToken: `${SECRET}-1`, refreshToken: `${SECRET}-refresh` })
  return Object.assign(api, { origin, url, session })
}

/** Requests that wait for a refresh listen for an abort, and must stop when they leave the queue, by either door. */
export async function expectNoListenerLeft(api, send, listeners) {
  const several = () => Promise.allSettled([send(), send(), send()])
  api.expire()
  expect((await several()).map(({ value }) => value.status)).toEqual([200, 200, 200])

  api.holdRefresh()
  api.expire()
  const doomed = several()
  await api.queued(3)
  expect(listeners()).toHaveLength(3)
  await api.session.signOut()
  expect((await doomed).map(({ reason }) => reason.code)).toEqual(Array(3).fill('SESSION_CHANGED'))
  expect(listeners()).toEqual([])
}
