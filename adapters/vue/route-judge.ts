import { reachOf } from '../../src/base/internals'
import { answerForbidden, decide, firstRefusal, type RouteDecision, type Visitor } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import type { RouteCheck } from '../../src/access/route-rules'
import { trimSlash } from '../../src/base/url'
import type { Session } from '../../src/types/session'
import { unknownAddressOf } from './route-table'
import { pageUrl, type GuardAnswer, type Route, type Router } from './router'

/** Judges routes by the session's state as it is now. */
export interface RouteJudge {
  isLoginRoute(route: Route): boolean
  allows(route: Route): boolean
  /** Whether the route may open for a user whose `prepare` has failed, and whose roles are therefore in doubt. */
  needsNoProfile(route: Route): boolean
  /** For a guest with no `loginPath`, this also starts the session's redirect to login. */
  answer(route: Route): GuardAnswer
}

interface Options {
  loginPath?: string
  forbiddenPath?: string
  rules?: RouteCheck
  serviceParam?: string
  /** Routes are added after a sign-in, so an address that has none yet may be a deep link. */
  addsRoutes: boolean
}

const GUEST: Visitor = { status: 'signedOut', roles: [], permissions: [] }

export function createRouteJudge(router: Router, session: Session, options: Options): RouteJudge {
  const { loginPath, forbiddenPath, rules, serviceParam = 'service', addsRoutes } = options

  const keyOf = ({ path }: Route): string => trimSlash(path.toLowerCase())
  const isAt = (route: Route, path?: string): boolean => !!path && keyOf(route) === keyOf(router.resolve(path))
  const deepLinkOf = (route: Route): Route | undefined => (addsRoutes ? unknownAddressOf(router, route) : undefined)

  function judge(route: Route, visitor: Visitor = session.getState()): RouteDecision {
    if (isAt(route, loginPath)) return 'allow'
    if (visitor.status !== 'signedIn' && deepLinkOf(route)) return 'login'
    // Each record is asked, since in the merged `meta` a child's `need` hides its parent's.
    const decisions = route.matched.map(({ meta }) =>
      meta.login || meta.need !== undefined ? decide(visitor, meta.need as Requirement | undefined) : 'allow',
    )
    return firstRefusal([rules?.(visitor, route.path) ?? 'allow', ...decisions])
  }

  function answerGuest(route: Route): GuardAnswer {
    // The return address is the browser's, with the router's base or `#`, like those that refused requests give.
    const { href } = router.resolve(route.fullPath)
    const page = pageUrl()
    const url = page ? new URL(href, page) : undefined
    if (!loginPath) {
      session.requireLogin(url?.href ?? href)
      return false
    }
    const address = url ? url.pathname + url.search + url.hash : href
    const service = reachOf(session)?.asService?.(address) ?? address
    const separator = loginPath.includes('?') ? '&' : '?'
    return `${loginPath}${separator}${encodeURIComponent(serviceParam)}=${encodeURIComponent(service)}`
  }

  return {
    isLoginRoute: (route) => isAt(route, loginPath),
    allows: (route) => judge(route) === 'allow',
    needsNoProfile: (route) => isAt(route, forbiddenPath) || judge(route, GUEST) === 'allow',
    answer(route) {
      const decision = judge(route)
      if (decision === 'allow') return true
      if (decision === 'forbidden') return answerForbidden((path) => isAt(route, path), forbiddenPath)
      return answerGuest(deepLinkOf(route) ?? route)
    },
  }
}
