import { keepCookies, readCookies } from './cookie-jar'
import type { Faults } from './faults'
import { serveRoute, type Route } from './routes'
import type { Answer, Call, World } from './types/dialect'
import type { Endpoint, MockFailure, MockRequest } from './types/server'
import type { Settings } from './types/settings'
import { readBody, toResponse } from './wire'

export interface Site {
  world: World
  faults: Faults
  routes: Route[]
  requests: MockRequest[]
}

const PORTAL_PAGE = '<!doctype html><title>Wi-Fi sign-in</title><h1>Accept the terms to continue</h1>'

function findKind(url: string, form: Call['form'], { urls }: Settings): MockRequest['kind'] {
  const found = (Object.keys(urls) as Endpoint[]).filter((endpoint) => urls[endpoint] === url.split(/[?#]/)[0])
  // OAuth 2 logs in and refreshes at one URL.
  return found.includes('refresh') && form.grant_type !== 'password' ? 'refresh' : (found[0] ?? 'api')
}

function describe(request: Request, settings: Settings): MockRequest {
  const { origin, pathname } = new URL(request.url)
  const headers: Record<string, string> = {}
  request.headers.forEach((value, name) => {
    headers[name.toLowerCase()] = value
  })
  const address = origin + pathname
  const path = `${address}/`.startsWith(`${settings.apiUrl}/`) ? address.slice(settings.apiUrl.length) : pathname
  return {
    kind: findKind(request.url, {}, settings),
    method: request.method,
    url: request.url,
    path: path || '/',
    headers,
    body: undefined,
    user: undefined,
    outcome: 'pending',
    status: undefined,
  }
}

async function act(call: Call, entry: MockRequest, { world, routes }: Site): Promise<Answer> {
  const { dialect } = world
  const screened = dialect.screen?.(call, world)
  if (screened) return screened
  const endpoint = entry.kind === 'api' ? undefined : dialect.endpoints[entry.kind]
  if (!endpoint) return serveRoute(call, entry, routes, world)
  if (call.method === 'POST' || dialect.anyMethod?.includes(entry.kind as Endpoint)) return endpoint(call, world)
  return {
    outcome: 'badRequest',
    status: 405,
    headers: { allow: 'POST' },
    body: { status: 405, error: 'Method Not Allowed' },
  }
}

function failWith(failure: Exclude<MockFailure, 'lostReply'>): Answer {
  if (failure === 'offline') return { outcome: 'offline' }
  const { status, headers, body } = failure === 'portal' ? { status: 200, headers: {}, body: PORTAL_PAGE } : failure
  if (typeof body !== 'string') return { outcome: 'failed', status, headers, body }
  const page = new Response(body, { status, headers: { 'content-type': 'text/html' } })
  return { outcome: 'failed', status, headers, body: page }
}

/** One request's whole path. It gives no Response where the network fails. */
export async function receive(request: Request, site: Site): Promise<Response | undefined> {
  const { world, faults } = site
  const { settings, state } = world
  const entry = describe(request, settings)
  const cookies = readCookies(request, state)
  const offline = state.get('offline')
  const secretOnArrival = state.secret()
  const wasReset = (): boolean => state.secret() !== secretOnArrival
  site.requests.push(entry)
  const content = await readBody(request)
  Object.assign(entry, { body: content.body, kind: findKind(entry.url, content.form, settings) })
  const call = { ...entry, ...content, cookies, query: Object.fromEntries(new URL(entry.url).searchParams) }

  const { delayMs, failure } = offline ? { delayMs: 0, failure: 'offline' as const } : faults.claim(entry)
  if (delayMs) await new Promise((resolve) => setTimeout(resolve, delayMs))
  if (!offline) await faults.passGates(entry, 'request')
  // A request left over from before a reset must not touch the next test's state.
  if (wasReset()) return undefined

  const answer = failure && failure !== 'lostReply' ? failWith(failure) : await act(call, entry, site)
  const response = failure === 'offline' || failure === 'lostReply' ? undefined : toResponse(answer, entry.method)
  Object.assign(entry, { outcome: answer.outcome, user: answer.user, status: response?.status })
  settings.onRequest?.(entry)
  if (!offline) await faults.passGates(entry, 'reply')
  if (response && !wasReset()) keepCookies(answer.cookies ?? {}, state, request)
  return response
}
