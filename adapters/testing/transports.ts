// msw 1 has no `http`, and a named import of it would fail with no word of versions.
import * as msw from 'msw'
import type { RequestHandler } from 'msw'
import { misuse } from './misuse'
import { receive, type Site } from './receive'
import { pageUrl } from './settings'
import type { MockServer } from './types/server'
import type { Settings } from './types/settings'

/** Matches a URL with no query: anything under apiUrl, and the dialect's routes that were moved elsewhere. */
function servedUrls({ apiUrl, urls }: Settings): RegExp {
  const escape = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
  return new RegExp(`^(?:${escape(apiUrl)}(?:/.*)?|${Object.values(urls).map(escape).join('|')})$`)
}

export function createHandlers(site: Site): RequestHandler[] {
  if (!msw.http) throw misuse('the mock server needs msw 2 or later')
  return [
    msw.http.all(servedUrls(site.world.settings), async ({ request }) => {
      const response = await receive(request.clone(), site)
      // Early msw 2 copies these to a jar of its own, which ignores `credentials` and outlives a reset.
      response?.headers.delete('set-cookie')
      // In Node, msw would follow a 303 that has no Location, for ever. A browser hands it to the caller.
      if (response?.status === 303 && !response.headers.has('location')) {
        Object.defineProperty(request, 'redirect', { value: 'manual' })
      }
      return response ?? Response.error()
    }),
  ]
}

export function createMockFetch(site: Site): MockServer['fetch'] {
  const served = servedUrls(site.world.settings)

  return (input, init) =>
    new Promise((resolve, reject) => {
      const request = new Request(typeof input === 'string' ? new URL(input, pageUrl()).href : input, init)
      const { origin, pathname } = new URL(request.url)
      if (!served.test(origin + pathname)) {
        throw new TypeError(`Failed to fetch: ${origin + pathname} is not under the mock server's apiUrl`)
      }
      const { signal } = request
      const abort = (): void => reject(signal.reason ?? new DOMException('The operation was aborted.', 'AbortError'))
      if (signal.aborted) return abort()
      // As on a real network, an abort frees the caller while the server goes on with the request.
      signal.addEventListener('abort', abort)
      receive(request, site)
        .then((response) => {
          if (response) resolve(response)
          else reject(new TypeError('Failed to fetch'))
        }, reject)
        .then(() => signal.removeEventListener('abort', abort))
    })
}
