// Where the login page is, and which return addresses are safe.
import { encodeQuery, formatUrl, parseUrl, trimSlash, type Url } from '../base/url'
import { isString } from '../base/values'
import type { Context } from '../http/context'
import type { Verdict } from '../types/backend'

export const currentUrl = ({ platform, connected }: Context): string =>
  (connected.router ?? platform).currentUrl?.() || ''

/** Splits off a hash, unless it holds a router's path as in `#/login` or `#!/login`. */
const splitAnchor = (url: string): string[] => url.split(/(#(?!!?\/)[^]*)/)

/** A page's URL less its queries and anchor. */
export const routeOf = (url: string): string => (splitAnchor(url)[0] as string).replace(/\?[^#]*/g, '')

/** Adds a parameter where the login page will look for it: inside a hash route, else before the hash. */
function withParam(url: string, name: string, value: string): string {
  const [page = '', anchor = ''] = splitAnchor(url)
  return page + (/\?[^#]*$/.test(page) ? '&' : '?') + encodeQuery({ [name]: value }) + anchor
}

/** The return address in the current page's URL, safe or not. A hash route's query comes last, and wins over the page's. */
export function readReturnAddress(context: Context): string | undefined {
  const prefix = encodeQuery({ [context.serviceParam]: '' })
  // A question mark inside a value needs no escape, so only the first of a query separates.
  const pairs = currentUrl(context)
    .replace(/\?([^#]*)/g, '&$1')
    .split(/[&#]/)
  const pair = pairs.reverse().find((part) => part.startsWith(prefix))
  try {
    return pair && decodeURIComponent(pair.slice(prefix.length))
  } catch {
    return undefined
  }
}

const resolve = (context: Context, url: unknown): Url | undefined =>
  isString(url) && url ? parseUrl(url, parseUrl(currentUrl(context))) : undefined

function ifTrusted(context: Context, url: string | undefined): string | undefined {
  const { loginUrl, trustedOrigins, scope } = context
  const target = resolve(context, url)
  if (!target) return undefined
  const appOrigins = ['/', loginUrl(), ...trustedOrigins].map((known) => resolve(context, known)?.origin)
  return [...appOrigins, ...scope.origins].includes(target.origin) ? url : undefined
}

/** The path, each parameter, and a hash route's path and parameters. */
function partsOf(url: Url): string[] {
  const [page = ''] = splitAnchor(formatUrl(url))
  return page.split(/[?&#]/).map(trimSlash)
}

/** Whether this URL is the app's login page, or the one that a refusal names, with any further parameters. */
export function isLoginPage(context: Context, url: string, refusal?: Verdict): boolean {
  const page = resolve(context, url)
  // The server's login URL differs from visit to visit in its query.
  const named = ifTrusted(context, refusal?.loginUrl)?.split('?')[0]
  const loginPages = [context.loginUrl(), named].map((login) => resolve(context, login))
  return !!page && loginPages.some((login) => login && partsOf(login).every((part) => partsOf(page).includes(part)))
}

// With `serviceBase`, a return address is the router's path. It has a single slash first, as two would name a host.

const ROUTER_PATH = /^\/(?![/\\])/

/** What the current page's URL would have before the router's path. */
function routerPrefix(context: Context): string {
  const [base = '', hash] = trimSlash(context.serviceBase).split(/(#.*)/)
  const page = currentUrl(context)
  return hash ? page.split('#')[0] + hash : (parseUrl(page)?.origin ?? '') + base
}

/** A page's URL as a return address. A login page on another origin needs the whole of it. */
export function asService(context: Context, url: string): string {
  const target = context.serviceBase && resolve(context, url)
  const login = resolve(context, context.loginUrl())
  if (!target || (login && login.origin !== target.origin)) return url
  const prefix = routerPrefix(context)
  const whole = formatUrl(target)
  const path = whole.startsWith(prefix) ? whole.slice(prefix.length).replace(/^(?=[?#]|$)/, '/') : ''
  if (ROUTER_PATH.test(path)) return path
  return whole === prefix.split('#')[0] ? '/' : url
}

const fromService = (context: Context, service: string | undefined): string | undefined =>
  context.serviceBase && ROUTER_PATH.test(service ?? '') ? routerPrefix(context) + service : service

/** The login page's URL for this refusal, with the return address in it, and that address. */
export function loginAddressFor(
  context: Context,
  verdict: Pick<Verdict, 'service' | 'loginUrl'>,
): { url?: string; service?: string } {
  const wanted = ifTrusted(context, verdict.service) ?? context.connected.router?.returnUrl() ?? currentUrl(context)
  const service = wanted && !isLoginPage(context, wanted) ? asService(context, wanted) : undefined
  const page = context.loginUrl()
  const ownUrl = page && service ? withParam(page, context.serviceParam, service) : page
  return { url: ifTrusted(context, verdict.loginUrl) ?? ownUrl, service }
}

export function getLoginUrl(context: Context, returnTo?: string): string | undefined {
  const wanted = ifTrusted(context, returnTo) ?? currentUrl(context)
  // The login page is no place to return to, so it hands on its own return address.
  const service = isLoginPage(context, wanted) ? getReturnUrl(context, '') : wanted
  return service && returnTo !== '' ? loginAddressFor(context, { service }).url : context.loginUrl()
}

export function getReturnUrl(context: Context, fallback = '/'): string {
  const here = currentUrl(context)
  const service = ifTrusted(context, fromService(context, readReturnAddress(context)))
  if (!service || isLoginPage(context, service)) return fallback
  // The host may have redirected `loginUrl` to this page, which is then the login page too.
  return routeOf(service) === routeOf(here) && !isLoginPage(context, here) ? fallback : service
}
