import { report } from '../base/events'
import { isSamePage, readParam, withParam } from './login-url'
import type { Verdict } from '../types/backend'
import type { Core } from '../types/core'
import type { LoginRequest } from '../types/events'
import { parseUrl, type Url } from '../base/url'
import { isString } from '../base/values'

/** A refusal that ends at the login page is one of two kinds. */
export const endingCode = ({ code }: Verdict): LoginRequest['code'] =>
  code === 'TOKEN_INVALID' ? code : 'AUTH_INVALID'

const here = ({ platform }: Core): string => (platform.currentUrl && platform.currentUrl()) || ''

const fromHere = (core: Core, url: unknown): Url | undefined =>
  isString(url) && url ? parseUrl(url, parseUrl(here(core))) : undefined

function ifTrusted(core: Core, url: string | undefined): string | undefined {
  const target = fromHere(core, url)
  const trusted = ['/', core.loginUrl, ...core.trustedOrigins].map((known) => fromHere(core, known)).concat(core.roots)
  return target && trusted.some((known) => known && known.origin === target.origin) ? url : undefined
}

/** The server's login URL differs from visit to visit in its query. */
function isLoginPage(core: Core, url: string, serverUrl = ''): boolean {
  const [page, ...logins] = [url, core.loginUrl, serverUrl.split('?')[0]].map((text) => fromHere(core, text))
  return logins.some((login) => page && login && isSamePage(page, login))
}

/** Lets the next refusal navigate again. */
export const armRedirect = (core: Core): undefined => (core.trip = core.failedTrip = undefined)

/** Goes to the login page, unless it is on its way or there already. Never rejects. */
export async function goToLogin(core: Core, verdict: Verdict): Promise<void> {
  const { platform, loginUrl, onLoginRequired, trip } = core
  const serverUrl = ifTrusted(core, verdict.loginUrl)
  if (core.isDisposed || isLoginPage(core, here(core), serverUrl)) return armRedirect(core)
  const service = ifTrusted(core, verdict.service) || here(core) || undefined
  const url = serverUrl || (loginUrl && service ? withParam(loginUrl, core.serviceParam, service) : loginUrl)
  // A refusal that named no login page does not use up the one trip.
  if (trip && (trip.url || onLoginRequired || !url)) return

  armRedirect(core)
  const request = (core.trip = { code: endingCode(verdict), reason: verdict.reason, url, service })
  core.emit('loginRequired', request)
  try {
    await (onLoginRequired ? onLoginRequired(request) : url && platform.navigate && platform.navigate(url))
    // A router has arrived. From here on, being on the login page is what prevents a second trip.
    if (isLoginPage(core, here(core), serverUrl)) armRedirect(core)
  } catch (error) {
    // Mini-programs cannot navigate from the background, so it is tried again when the app is in front.
    if (core.trip === request) core.failedTrip = verdict
    core.trip = undefined
    report(core, error)
  }
}

export function getReturnUrl(core: Core, fallback = '/'): string {
  const service = ifTrusted(core, readParam(here(core), core.serviceParam))
  return service && !isLoginPage(core, service) ? service : fallback
}
