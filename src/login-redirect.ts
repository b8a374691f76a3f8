import type { ApiScope } from './api-scope'
import type { Context } from './context'
import { isSamePage, readParam, withParam } from './login-url'
import type { Verdict } from './types/backend'
import type { LoginRequest } from './types/events'
import { parseUrl, type Url } from './url'
import { isString } from './values'

export interface LoginRedirect {
  /** Goes to the login page, unless it is on its way or there already. */
  go(verdict: Verdict): void
  /** Lets the next refusal navigate again. */
  arm(): void
  getReturnUrl(fallback?: string): string
}

/** A refusal that ends at the login page is one of two kinds. */
export const endingCode = ({ code }: Verdict): LoginRequest['code'] => (code === 'TOKEN_INVALID' ? code : 'AUTH_INVALID')

export function createLoginRedirect(context: Context, scope: ApiScope): LoginRedirect {
  const { platform, loginUrl, serviceParam, trustedOrigins = [], onLoginRequired, emit } = context
  let underWay: LoginRequest | undefined

  const here = (): string => platform.currentUrl?.() ?? ''
  const resolve = (url: unknown): Url | undefined => (isString(url) && url ? parseUrl(url, parseUrl(here())) : undefined)
  const arm = (): void => (underWay = undefined)

  function ifTrusted(url: string | undefined): string | undefined {
    const target = resolve(url)
    const origins = ['/', loginUrl, ...trustedOrigins].map((known) => resolve(known)?.origin).concat(scope.origins)
    return target && origins.includes(target.origin) ? url : undefined
  }

  function isLoginPage(url: string, serverUrl?: string): boolean {
    const page = resolve(url)
    // The server's URL differs from visit to visit in its query.
    return [resolve(loginUrl), resolve(serverUrl?.split('?')[0])].some((login) => page && login && isSamePage(page, login))
  }

  async function go(verdict: Verdict): Promise<void> {
    const serverUrl = ifTrusted(verdict.loginUrl)
    if (isLoginPage(here(), serverUrl)) return arm()
    const service = ifTrusted(verdict.service) ?? (here() || undefined)
    const url = serverUrl ?? (loginUrl && service ? withParam(loginUrl, serviceParam, service) : loginUrl)
    // A refusal that named no login page does not use up the one trip.
    if (underWay && (underWay.url || onLoginRequired || !url)) return

    const request = (underWay = { code: endingCode(verdict), reason: verdict.reason, url, service })
    emit('loginRequired', request)
    try {
      await (onLoginRequired ? onLoginRequired(request) : url && platform.navigate?.(url))
      // A router has arrived. From here on, being on the login page is what prevents a second trip.
      if (isLoginPage(here(), serverUrl)) arm()
    } catch (error) {
      arm()
      platform.report?.(error)
    }
  }

  return {
    go: (verdict) => void go(verdict),
    arm,
    getReturnUrl(fallback = '/') {
      const service = ifTrusted(readParam(here(), serviceParam))
      return service && !isLoginPage(service) ? service : fallback
    },
  }
}
