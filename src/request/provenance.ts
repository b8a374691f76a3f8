import { formatUrl, parseUrl, type Url } from '../base/url'
import { leavesOrigin } from '../http/redirect'
import type { LoginPage } from '../login/login-page'
import type { Outcome } from '../types/exchange'
import type { Platform } from '../types/platform'

/**
 * Where a reply came from.
 * - `direct`: the URL that was asked, as far as the transport tells.
 * - `redirected`: another URL of that origin.
 * - `foreign`: another origin, or by way of one. It had no token to judge, and has no say in the session.
 * - `loginPage`: the server sent the request to the login page.
 */
export type Provenance = 'direct' | 'redirected' | 'foreign' | 'loginPage'

export type TraceReply = (asked: Url, outcome: Outcome<unknown>) => Provenance

interface Parts {
  platform: Pick<Platform, 'currentUrl'>
  loginPage: Pick<LoginPage, 'isAt'>
}

/** Where a transport names only the URL that answered, its query proves nothing: the transport may have added to it. */
function wasRedirected(asked: Url, answered: Url | undefined, { redirects }: Outcome<unknown>): boolean {
  if (redirects) return redirects.length > 0
  return answered?.path !== asked.path || (!!asked.origin && answered.origin !== asked.origin)
}

export function createTraceReply({ platform, loginPage }: Parts): TraceReply {
  function isLoginPage(url: Url, asked: Url): boolean {
    // With no page to take an origin from, as on a server, a `loginUrl` such as '/login' is on the API's.
    const isPathEnough = url.origin === asked.origin && !parseUrl(platform.currentUrl?.() || '')?.origin
    return loginPage.isAt(formatUrl(url)) || (isPathEnough && loginPage.isAt(url.path + url.rest))
  }

  function isSentToLogin(asked: Url, answered: Url): boolean {
    if (!isLoginPage(answered, asked) || isLoginPage(asked, asked)) return false
    // A login page at the root is the home page too, to which servers redirect after a success.
    return !isLoginPage({ origin: answered.origin, path: '/', rest: '' }, asked)
  }

  return (asked, outcome) => {
    const { url, redirects } = outcome
    if (!url || redirects?.length === 0) return 'direct'
    const answered = parseUrl(url, asked)
    if (!wasRedirected(asked, answered, outcome)) return 'direct'
    if (answered && isSentToLogin(asked, answered)) return 'loginPage'
    return [url, ...(redirects ?? [])].some((stop) => leavesOrigin(asked.origin, stop)) ? 'foreign' : 'redirected'
  }
}
