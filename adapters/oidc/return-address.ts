import { misuse } from '../../src/base/errors'
import { trimSlash } from '../../src/base/url'
import { isString } from '../../src/base/values'

/** The address that `finishLogin` will give: a path on the app's own origin, so that a router can take it too. */
export function readReturnAddress(given: unknown, redirectUri: string, trustedOrigins: string[]): string {
  const url = isString(given) ? new URL(given, location.href) : undefined
  const origins = [location.origin, ...trustedOrigins.map((origin) => new URL(origin).origin)]
  if (!url || !/^https?:$/.test(url.protocol) || !origins.includes(url.origin)) {
    throw misuse("returnTo must be an address on the app's origin, or on one of trustedOrigins.")
  }
  // A path that starts with two slashes would be read as a host.
  if (url.origin !== location.origin || url.pathname.startsWith('//')) return url.href

  const callbackPath = trimSlash(new URL(redirectUri).pathname)
  const isCallbackPage = trimSlash(url.pathname) === callbackPath
  if (isCallbackPage && callbackPath) return '/'
  // Where the home page is the callback page too, it is a place to come back to, but not with an old answer.
  const hasAnswer = isCallbackPage && url.searchParams.has('state')
  return url.pathname + (hasAnswer ? '' : url.search) + url.hash
}
