import { checkKeys, checkPrepare, checkRoutePath, reject } from '../../src/access/check-input'
import type { RouteCheck } from '../../src/access/route-rules'
import type { Session } from '../../src/types/session'
import { checkSession } from '../check-session'
import { guardNavigations } from './guard-navigations'
import { watchOpenRoute } from './open-route'
import { createPreparation, type PrepareContext } from './preparation'
import { createRouteJudge } from './route-judge'
import { checkRouter, type BasicRouter, type Router } from './router'

export interface GuardOptions<AppRouter extends BasicRouter = Router> {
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
  /**
   * Runs once for each sign-in, and after each page load, before the first route is judged: load the profile and the
   * menu here. If it fails the user stays signed in, and the next navigation tries again.
   */
  prepare?(context: PrepareContext<AppRouter>): unknown
}

function checkOptions(options: GuardOptions<BasicRouter>): void {
  checkKeys(options, 'The third argument of guardRoutes()', [
    'loginPath',
    'forbiddenPath',
    'rules',
    'serviceParam',
    'keepOnExpiry',
    'prepare',
  ])
  checkPrepare(options.prepare)
  if (options.rules && typeof options.rules !== 'function') reject('"rules" takes what createRouteRules() returns.')
  checkRoutePath('loginPath', options.loginPath)
  checkRoutePath('forbiddenPath', options.forbiddenPath)
}

/**
 * Guards routes by their `meta.login` and `meta.need`, and by route rules. It checks each navigation once the session is
 * ready, and the open page whenever the state changes. Gives the function that removes the guard.
 */
export function guardRoutes<AppRouter extends BasicRouter>(
  appRouter: AppRouter,
  session: Session,
  options: GuardOptions<AppRouter> = {},
): () => void {
  const router = appRouter as BasicRouter as Router
  checkRouter(router, 'guardRoutes()')
  checkSession(session, 'guardRoutes()', 'binding')
  checkOptions(options)
  const { prepare, loginPath, forbiddenPath, keepOnExpiry = false } = options

  const judge = createRouteJudge(router, session, { ...options, addsRoutes: !!prepare })
  const preparation = createPreparation(router, session, prepare as GuardOptions['prepare'])
  const stops = [
    preparation.stop,
    watchOpenRoute(router, session, { judge, preparation, loginPath, forbiddenPath, keepOnExpiry }),
    guardNavigations(router, session, { judge, preparation }),
  ]
  return () => stops.forEach((stop) => stop())
}
