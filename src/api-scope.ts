import { misuse } from './errors'
import type { Config } from './options'
import { compilePattern } from './path-pattern'
import type { AuthMode, Exchange } from './types/exchange'
import { parseUrl, trimSlash, type Url } from './url'

const MODES: unknown[] = [undefined, 'required', 'optional', 'attach', 'none']

/** Decides which requests get the token, and what they carry. */
export interface ApiScope {
  /** The first `apiUrl`, as it was given. */
  apiUrl: string
  origins: string[]
  /** The resolved URL, if it is under an `apiUrl`. */
  locate(url: string): Url | undefined
  modeOf(exchange: Exchange<unknown>, url: Url): AuthMode
  /** The backend's standing headers, less those the caller set, and the token's. */
  headersFor(accessToken?: string, exchange?: Exchange<unknown>): Record<string, string>
}

export function createApiScope({ platform, backend, apiUrl, publicPaths = [], optionalPaths = [] }: Config): ApiScope {
  const resolve = (url: string): Url | undefined =>
    // Most requests are absolute, and need no look at the page.
    parseUrl(url, /^https?:/.test(url) ? undefined : parseUrl(platform.baseUrl?.() ?? ''))

  const apiUrls = ([] as string[]).concat(apiUrl)
  const roots = apiUrls.map((url) => resolve(url) ?? (parseUrl(`https:${url}`) as Url))
  const publicPatterns = publicPaths.map(compilePattern)
  const optionalPatterns = optionalPaths.map(compilePattern)

  const authorize = (token: string): Record<string, string> =>
    backend.authorize?.(token) ?? { Authorization: `Bearer ${token}` }
  const tokenHeaders = Object.keys(authorize('a')).filter((name) => authorize('a')[name] !== authorize('b')[name])

  function pathUnder(root: Url, { origin, path }: Url): string | undefined {
    const prefix = trimSlash(root.path)
    return origin === root.origin && `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : undefined
  }

  return {
    apiUrl: trimSlash(apiUrls[0] as string),
    origins: roots.map((root) => root.origin),
    locate(text) {
      const url = resolve(text)
      return url && roots.some((root) => pathUnder(root, url)) ? url : undefined
    },
    modeOf(exchange, url) {
      const { authMode } = exchange
      if (!MODES.includes(authMode)) throw misuse(`authMode must be one of: ${MODES.slice(1).join(', ')}.`)
      if (tokenHeaders.some((name) => exchange.hasHeader?.(name))) return 'none'
      const path = pathUnder(roots[0] as Url, url)
      const matches = (pattern: (path: string) => boolean): boolean => !!path && pattern(path)
      return authMode ?? (publicPatterns.some(matches) ? 'none' : optionalPatterns.some(matches) ? 'optional' : 'required')
    },
    headersFor(accessToken, exchange) {
      const headers: Record<string, string> = {}
      for (const [name, value] of Object.entries(backend.headers?.() ?? {})) {
        if (value != null && !exchange?.hasHeader?.(name)) headers[name] = value
      }
      return Object.assign(headers, accessToken && authorize(accessToken))
    },
  }
}
