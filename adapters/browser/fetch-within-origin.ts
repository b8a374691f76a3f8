import { isPage, isWorker } from './host'

const MAX_REDIRECTS = 5
const REDIRECT_STATUSES = [301, 302, 303, 307, 308]

const LEAVES_ORIGIN = 'It was redirected, and a refresh token follows no redirect that may lead to another origin.'

const isSameOrigin = (one: string | URL, other: string | URL): boolean => new URL(one).origin === new URL(other).origin

/**
 * A browser hides where a redirect leads. So this asks with the same method, but no body, query or headers. A page of
 * HTML at the end, such as a login page, is not the endpoint under a new address.
 */
async function findHiddenTarget(url: string, { method, signal }: RequestInit): Promise<string | undefined> {
  const { origin, pathname, search } = new URL(url, location.href)
  const init = { method, signal, credentials: 'omit', authMode: 'none' } as RequestInit
  const probe = await fetch(origin + pathname, init).catch(() => undefined)
  void probe?.body?.cancel()
  const isPage = probe?.ok && probe.headers.get('content-type')?.includes('html')
  if (!probe?.redirected || isPage || !isSameOrigin(probe.url, origin)) return undefined
  const target = new URL(probe.url)
  target.search ||= search
  return target.href
}

/** `fetch` that follows redirects within the URL's own origin, and rejects on any other. */
export async function fetchWithinOrigin(url: string, init: RequestInit, redirects = 0): Promise<Response> {
  if (isPage() || isWorker()) {
    // To the page's own origin, the browser can be told just that.
    if (new URL(url, location.href).origin === self.origin) return fetch(url, { ...init, mode: 'same-origin' })
    // This header asks a gateway for a 303 with a body and no Location, which browsers show only to calls that follow.
    if (new Headers(init.headers).has('x-requested-with')) return fetch(url, init)
  }

  const response = await fetch(url, { ...init, redirect: 'manual' })
  const header = REDIRECT_STATUSES.includes(response.status) ? response.headers.get('location') : null
  if (!header && response.type !== 'opaqueredirect') return response
  void response.body?.cancel()
  if (redirects === MAX_REDIRECTS) throw new Error('It was redirected too many times.')

  const target = header ? new URL(header, url).href : await findHiddenTarget(url, init)
  if (!target || (header && !isSameOrigin(target, url))) throw new Error(LEAVES_ORIGIN)
  const becomesGet = response.status === 303 || (init.method === 'POST' && [301, 302].includes(response.status))
  return fetchWithinOrigin(target, becomesGet ? { ...init, method: 'GET', body: undefined } : init, redirects + 1)
}
