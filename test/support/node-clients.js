import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { buffer } from 'node:stream/consumers'
import { onTestFinished, vi } from 'vitest'
import { ADAPTERS, createClient } from './axios-attached.js'
import { listen } from './loopback-api.js'

const viaFetch = (toArguments) => (session) => async (url, init) => {
  const response = await createFetch(session)(...toArguments(url, init))
  return { status: response.status, text: await response.text() }
}

const viaAxios = (adapter) => (session) => {
  const client = createClient({ adapter, validateStatus: null, responseType: 'text', transformResponse: [] })
  attachAxios(session, client)
  return async (url, { body, ...config } = {}) => {
    const { status, data } = await client.request({ url, data: body, ...config })
    return { status, text: data }
  }
}

/** The clients that run in Node. Each takes a session, and gives `send(url, { method, headers, body, authMode })`. */
export const CLIENTS = {
  fetch: viaFetch((url, init) => [url, init]),
  'fetch with a Request': viaFetch((url, { authMode, ...init } = {}) => [new Request(url, init), { authMode }]),
  ...Object.fromEntries(ADAPTERS.map((adapter) => [`axios's ${adapter} adapter`, viaAxios(adapter)])),
}

/** A server for one test. `routes` maps a path to `[status, headers, body]`, or to a function of the request that gives that. */
export async function serve(routes = {}) {
  const seen = []
  const { origin, close } = await listen(async (request, response) => {
    const { method, url, headers } = request
    seen.push({ method, url, headers, body: `${await buffer(request)}` })
    const route = routes[url.split('?')[0]] ?? [200, {}, 'ok']
    const [status, replyHeaders, body] = typeof route === 'function' ? route(request) : route
    response.writeHead(status, replyHeaders).end(body)
  })
  onTestFinished(close)
  return { origin, routes, seen }
}

export const redirectTo = (location, status = 302) => [status, { location }]

/** A session for the server's /api, signed in with the token 'one' unless `token` is another or null. */
export async function sessionFor(server, { token = 'one', ...options } = {}) {
  const onLoginRequired = vi.fn()
  const session = createSession({ platform: browser(), apiUrl: `${server.origin}/api`, onLoginRequired, ...options })
  onTestFinished(session.dispose)
  if (token) await session.signIn({ accessToken: token, refreshToken: 'refresh' })
  return Object.assign(session, { onLoginRequired })
}

export const tokensAt = ({ seen }) => seen.map(({ headers }) => headers.authorization?.replace('Bearer ', ''))
