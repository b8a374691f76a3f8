import { transformSync } from 'esbuild'
import * as core from 'tokenlatch'
import * as backends from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { syncProfile } from 'tokenlatch/profile'
import { createMockServer } from 'tokenlatch/testing'
import { onTestFinished, vi } from 'vitest'
import { fakePlatform, recordEvents } from './fake-platform.js'
import { blockOf } from './manual-blocks.js'

export const API = 'https://api.example.com'
/** Where the manual's OAuth server has its endpoints. */
export const OAUTH_URLS = {
  login: 'https://id.example.com/oauth/token',
  refresh: 'https://id.example.com/oauth/token',
  logout: 'https://id.example.com/oauth/revoke',
}

/** Makes `fetch` the whole network for one test. */
export function useNetwork(fetch) {
  vi.stubGlobal('fetch', fetch)
  onTestFinished(() => vi.unstubAllGlobals())
}

export function startServer(dialect, options) {
  const server = createMockServer({ dialect, apiUrl: API, ...options })
  useNetwork(server.fetch)
  return Object.assign(server, { calls: (kind) => server.requests.filter((request) => request.kind === kind) })
}

/** The browser's own transport, on a page whose navigations a test can see. */
const newPlatform = () => fakePlatform({ send: browser().send })

function observe(session, platform) {
  onTestFinished(session.dispose)
  const api = createFetch(session)
  return {
    session,
    platform,
    api,
    events: recordEvents(session),
    status: () => session.getState().status,
    /** Gives the reply's body. */
    get: async (path = '/orders', init) => (await api(session.apiUrl + path, init)).json(),
  }
}

export function openApp(backend, options) {
  const platform = newPlatform()
  return observe(core.createSession({ platform, apiUrl: API, loginUrl: '/login', backend, ...options }), platform)
}

/** Runs the block under a heading of the manual, and gives its exports. `app` holds what it imports from the app's own files. */
export function runBlock(page, heading, app = {}) {
  const platform = newPlatform()
  const modules = {
    tokenlatch: core,
    'tokenlatch/backends': backends,
    'tokenlatch/browser': { browser: () => platform },
    'tokenlatch/fetch': { createFetch },
    'tokenlatch/profile': { syncProfile },
  }
  const { code } = transformSync(blockOf(page, heading), { loader: 'ts', format: 'cjs' })
  const module = {}
  new Function('module', 'require', ...Object.keys(app), code)(
    module,
    (name) => (name.startsWith('.') ? app : modules[name]),
    ...Object.values(app),
  )
  return { ...module.exports, ...(module.exports.session && observe(module.exports.session, platform)) }
}

/** An app on a preset's block of the manual. `postLogin` sends a form or JSON, and signs in with the reply. */
export function openPreset(heading, changes) {
  const { backend, options } = runBlock('servers.md', heading)
  const app = openApp(backend, { ...options, ...changes })
  async function postLogin(path, body) {
    const json = { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
    const init = body instanceof URLSearchParams ? { body } : json
    const response = await app.api(app.session.apiUrl + path, { method: 'POST', ...init })
    await app.session.signIn(await response.json())
  }
  return { ...app, postLogin }
}

/** Calls a backend's `refresh` against one reply. Gives its result or error, and what it sent. */
export async function refreshAgainst(backend, reply, context) {
  const sent = []
  const send = async (request) => (sent.push(request), { status: 200, headers: {}, ...reply })
  const result = await backend.refresh({ refreshToken: 'refresh-1', send, ...context }).catch((error) => error)
  return { result, sent }
}

/** How a session fares when its one refresh call gets this reply: 'renewed', the code that ended it, or the outage's message. */
export async function fateAfter(backend, status, body) {
  const text = typeof body === 'string' ? body : JSON.stringify(body)
  // A long Retry-After spares the test the retries.
  useNetwork(async () => new Response(text, { status, headers: { 'retry-after': '600' } }))
  const app = openApp(backend)
  await app.session.signIn({ accessToken: 'access-1', refreshToken: 'refresh-1' })
  const error = await app.session.refresh().catch((error) => error)
  if (!error) return 'renewed'
  return app.status() === 'signedIn' ? `kept: ${error.message}` : app.events('signedOut')[0].why
}
