import { misuse } from '../base/errors'
import { compilePattern } from '../base/path-pattern'
import type { Core } from '../types/core'
import type { AuthMode, Exchange } from '../types/exchange'
import type { Platform } from '../types/platform'
import { parseUrl, trimSlash, type Url } from '../base/url'

const MODES = ['required', 'optional', 'attach', 'none']

/** Resolves a request's URL as the host will. */
const resolve = (platform: Platform, url: string): Url | undefined =>
  parseUrl(url, parseUrl((platform.baseUrl && platform.baseUrl()) || ''))

/** An `apiUrl`, resolved, with a path that ends in a slash. With no page to take a scheme from, `//host` is https. */
export const toRoot = (platform: Platform, apiUrl: string): Url =>
  resolve(platform, `${trimSlash(apiUrl)}/`) || toRoot(platform, `https:${apiUrl}`)

/** Empty for a URL that is not under `root`. */
const pathUnder = (root: Url, { origin, path }: Url): string =>
  origin === root.origin && `${path}/`.startsWith(root.path) ? path.slice(root.path.length - 1) || '/' : ''

/** The resolved URL, if it is under an `apiUrl`. */
export function locate(core: Core, text: string): Url | undefined {
  // Most URLs are the first apiUrl and then plain segments, which need no parsing.
  const { origin, path } = core.roots[0] as Url
  const plain = origin && text.startsWith(origin + path) && /^[\w/-]*(?=[?#]|$)/.exec(text.slice(origin.length))
  if (plain) return { origin, path: plain[0], rest: text.slice(origin.length + plain[0].length) }
  const url = resolve(core.platform, text)
  return url && core.roots.some((root) => pathUnder(root, url)) ? url : undefined
}

/** The backend's standing headers, less those that the caller set, and the token's. */
export function headersFor(
  { backend }: Core,
  accessToken?: string | null,
  hasHeader?: (name: string) => boolean,
): Record<string, string> {
  const headers: Record<string, string> = {}
  const standing = backend.headers()
  for (const name in standing) {
    if (standing[name] != null && !(hasHeader && hasHeader(name))) headers[name] = standing[name]
  }
  return Object.assign(headers, accessToken && backend.authorize(accessToken))
}

/** Gives the function that tells how a request under `apiUrl` is to be treated. */
export function createModeReader({
  backend,
  roots,
  publicPaths,
  optionalPaths,
}: Core): (exchange: Exchange<unknown>, url: Url) => AuthMode {
  const publicPatterns = publicPaths.map(compilePattern)
  const optionalPatterns = optionalPaths.map(compilePattern)
  const tokenHeaders = Object.keys(backend.authorize('a')).filter(
    (name) => backend.authorize('a')[name] !== backend.authorize('b')[name],
  )

  return ({ authMode, hasHeader }, url) => {
    if (authMode != null && !MODES.includes(authMode)) throw misuse(`authMode must be one of ${MODES.join(', ')}.`)
    if (hasHeader && tokenHeaders.some(hasHeader)) return 'none'
    const matches = (pattern: (path: string) => boolean): boolean => pattern(pathUnder(roots[0] as Url, url))
    return (
      authMode || (publicPatterns.some(matches) ? 'none' : optionalPatterns.some(matches) ? 'optional' : 'required')
    )
  }
}
