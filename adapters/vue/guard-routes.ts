import { checkKeys, reject } from '../../src/access/check-input'
import { decide, firstRefusal, type RouteDecision } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import type { RouteCheck } from '../../src/access/route-rules'
import type { Session } from '../../src/types/session'
import { checkSession } from '../check-session'
import { joinLoginTrip } from './first-navigation'
import { watchOpenRoute } from './open-route'
import { checkRouter, pageUrl, type GuardAnswer, type Route, type Router } from './router'

export interface GuardOptions {
  /** The login route. Leave it out if the login page lies outside the router: `session.requireLogin` then goes there. */
  loginPath?: string
  /** Where a user without the roles or permissions goes. Default '/'. */
  forbiddenPath?: string
  /** From `createRouteRules`. A route must pass these and its `meta`. */
  rules?: RouteCheck
  /** The session's `serviceParam`, if it has one. Default 'service'. */
  serviceParam?: string
  /** Keeps the open page when the session runs out by itself, so that `reauthenticate` can save a form. Default false. */
  keepOnExpiry?: boolean
}

function checkOptions(options: GuardOptions): void {
  checkKeys(options, 'The third argument of guardRoutes()', [
    'loginPath',
    'forbiddenPath',
    'rules',
    'serviceParam',
    'keepOnExpiry',
  ])
  if (options.rules && typeof options.rules !== 'function') reject('"rules" takes what createRouteRules() returns.')
  for (const name of ['loginPath', 'forbiddenPath'] as const) {
    if (!/^\/[^#]*$/.test(options[name] ?? '/'))
      reject(`"${name}" must be a route's path, starting with "/" and with no "#".`)
  }
}

/**
 * Guards routes by their `meta.login` and `meta.need`, and by route rules. It checks each navigation once the session is
 * ready, and the open page whenever the state changes. Gives the function that removes the guard.
 */
export function guardRoutes(router: Router, session: Session, options: GuardOptions = {}): () => void {
  checkRouter(router, 'guardRoutes()')
  checkSession(session, 'guardRoutes()', 'binding')
  checkOptions(options)
  const { loginPath, forbiddenPath, rules, serviceParam = 'service', keepOnExpiry = false } = options

  const keyOf = ({ path }: Route): string => path.toLowerCase().replace(/\/$/, '')
  const isAt = (route: Route, path: string): boolean => keyOf(route) === keyOf(router.resolve(path))

  function judge(route: Route): RouteDecision {
    const state = session.getState()
    // Each record is asked, since in the merged `meta` a child's `need` hides its parent's.
    const decisions = route.matched.map(({ meta }) =>
      meta.login || meta.need !== undefined ? decide(state, meta.need as Requirement | undefined) : 'allow',
    )
    return firstRefusal([rules?.(state, route.path) ?? 'allow', ...decisions])
  }

  function answerForbidden(route: Route): GuardAnswer {
    const target = forbiddenPath ?? '/'
    if (!isAt(route, target)) return target
    // The app's page for this case is open to all. The default, '/', is not, and going there again would loop.
    return Boolean(forbiddenPath)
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
    const service = url ? url.pathname + url.search + url.hash : href
    const separator = loginPath.includes('?') ? '&' : '?'
    return `${loginPath}${separator}${encodeURIComponent(serviceParam)}=${encodeURIComponent(service)}`
  }

  function answer(route: Route): GuardAnswer {
    if (loginPath && isAt(route, loginPath)) return true
    const decision = judge(route)
    if (decision === 'allow') return true
    return decision === 'forbidden' ? answerForbidden(route) : answerGuest(route)
  }

  const stopWatching = watchOpenRoute(router, session, { keepOnExpiry, answer })
  const stopGuarding = router.beforeEach(async (to) => {
    await session.ready
    const before = pageUrl()
    const target = answer(to)
    if (target) return target
    const isFirstNavigation = !router.currentRoute.value.matched.length
    return isFirstNavigation ? joinLoginTrip(router, before) : false
  })
  return () => {
    stopGuarding()
    stopWatching()
  }
}
