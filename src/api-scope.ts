import { misuse } from './errors'
import { compilePattern } from './path-pattern'
import type { Core } from './types/core'
import type { AuthMode, Exchange } from './types/exchange'
import type { Platform } from './types/platform'
import { parseUrl, trimSlash, type Url } from './url'
import { merge } from './values'

const MODES = ['required', 'optional', 'attach', 'none']

/** Resolves a request's URL as the host will. Most are absolute, and need no look at the page. */
export const resolve = (platform: Platform, url: string): Url | undefined =>
  parseUrl(url, /^https?:/.test(url) ? undefined : parseUrl((platform.baseUrl && platform.baseUrl()) || ''))

/** Empty for a URL that is not under `root`. */
function pathUnder(root: Url, { origin, path }: Url): string {
  const prefix = trimSlash(root.path)
  return origin === root.origin && `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : ''
}

/** The resolved URL, if it is under an `apiUrl`. */
export function locate(core: Core, text: string): Url | undefined {
  const url = resolve(core.platform, text)
  return url && core.roots.some((root) => pathUnder(root, url)) ? url : undefined
}

/** The backend's standing headers, less those that the caller set, and the token's. */
export function headersFor({ backend }: Core, accessToken?: string | null, hasHeader?: (name: string) => boolean): Record<string, string> {
  const headers: Record<string, string> = {}
  for (const [name, value] of Object.entries(merge(backend.headers()))) {
    if (value !== null && !(hasHeader && hasHeader(name))) headers[name] = value
  }
  return Object.assign(headers, accessToken && backend.authorize(accessToken))
}

/** Gives the function that tells how a request under `apiUrl` is to be treated. */
export function createModeReader({ backend, roots, publicPaths, optionalPaths }: Core): (exchange: Exchange<unknown>, url: Url) => AuthMode {
  const publicPatterns = publicPaths.map(compilePattern)
  const optionalPatterns = optionalPaths.map(compilePattern)
  const tokenHeaders = Object.keys(backend.authorize('a')).filter((name) => backend.authorize('a')[name] !== backend.authorize('b')[name])

  return ({ authMode, hasHeader }, url) => {
    if (authMode != null && !MODES.includes(authMode)) throw misuse(`authMode must be one of ${MODES.join(', ')}.`)
    if (hasHeader && tokenHeaders.some(hasHeader)) return 'none'
    const matches = (pattern: (path: string) => boolean): boolean => pattern(pathUnder(roots[0] as Url, url))
    return authMode || (publicPatterns.some(matches) ? 'none' : optionalPatterns.some(matches) ? 'optional' : 'required')
  }
}
