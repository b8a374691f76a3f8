import { noReturnAddress } from '../../src/access/decide'
import { reachOf } from '../../src/base/internals'
import type { Session } from '../../src/types/session'
import type { Preparation } from './preparation'
import type { RouteJudge } from './route-judge'
import { isOutdated } from './route-table'
import { CANCELLED, typeOf, type Route, type Router } from './router'

interface Parts {
  judge: RouteJudge
  preparation: Preparation
  loginPath: string | undefined
  forbiddenPath: string | undefined
  keepOnExpiry: boolean
}

/** A navigation that throws never reaches `afterEach`, and listening to `onError` would silence the router's own report. */
const PENDING_WAIT_MS = 1000

/** Judges the open page again after the state changes, and leaves it if need be. Gives the function that stops. */
export function watchOpenRoute(
  router: Router,
  session: Session,
  { judge, preparation, loginPath, forbiddenPath, keepOnExpiry }: Parts,
): () => void {
  // True at first, for a guard that is added once a page is open, as after hydration.
  let needsCheck = true
  /** Not the same as having a matched route: the open page's may have been the last user's. */
  let hasOpenPage = router.currentRoute.value.matched.length > 0
  let pending: Route | undefined
  /** A page that stays although nobody is signed in: the app keeps it, or the session is leaving it already. */
  let keptRoute: Route | undefined
  let abandonedRoute: Route | undefined
  /** The page that was open at a sign-out on purpose. */
  let signOutRoute: Route | undefined
  let isStopped = false
  let timer: ReturnType<typeof setTimeout> | undefined

  /** Each navigation tries `prepare` again, and each failure leads back here. So there is one, to a page that will open. */
  function destinationAfterFailure(route: Route): string | undefined {
    const mayStay = !isOutdated(router, route) && (judge.allows(route) || judge.needsNoProfile(route))
    if (mayStay || route === abandonedRoute) return undefined
    abandonedRoute = route
    return forbiddenPath
  }

  /** Where to go from the open page, if anywhere. */
  function destinationFrom(route: Route): string | object | undefined {
    if (preparation.status() === 'failed') return destinationAfterFailure(route)
    const isStale = preparation.isUsed && isOutdated(router, route)
    const judged = isStale ? router.resolve(route.fullPath) : route
    if (route === signOutRoute && !judge.allows(judged)) {
      if (!loginPath) session.requireLogin(noReturnAddress(session))
      return loginPath
    }
    const target = judge.answer(judged)
    if (typeof target === 'string') return target
    const { path, query, hash } = route
    return target && isStale ? { path, query, hash, force: true } : undefined
  }

  /** Not by a navigation, which could overtake one of the app's. */
  async function prepareInPlace(): Promise<void> {
    const outcome = await preparation.run()
    if (outcome?.kind === 'failed') console.error(outcome.error)
  }

  function check(): void {
    const route = router.currentRoute.value
    if (route === keptRoute || !hasOpenPage || session.getState().status === 'loading') return
    if (preparation.status() === 'due') void prepareInPlace()
    if (preparation.status() === 'running') return
    // A navigation under way may have passed the guard before the change, so its page is checked too.
    needsCheck = pending !== undefined
    const destination = destinationFrom(route)
    // The router reports its own errors, to `onError` or the console.
    if (destination) router.replace(destination).catch(() => {})
  }

  function checkAfterNavigation(): void {
    if (pending) timer = setTimeout(check, PENDING_WAIT_MS)
    else check()
  }

  /** A moment later, so that a navigation which the session or the app starts for the same change goes first. */
  function schedule(): void {
    clearTimeout(timer)
    if (needsCheck) timer = setTimeout(checkAfterNavigation)
  }

  function onChange(): void {
    needsCheck = true
    schedule()
  }

  /** A page load would undo the `router.push` that the app makes once `signOut` has resolved, so it waits for that. */
  async function onSignOut(): Promise<void> {
    signOutRoute = router.currentRoute.value
    if (loginPath) return
    keptRoute = signOutRoute
    await reachOf(session)?.lastCall()
    keptRoute = undefined
    if (!isStopped) onChange()
  }

  preparation.subscribe(onChange)
  const stops = [
    session.subscribe(({ status }) => {
      if (status === 'signedIn') {
        keptRoute = undefined
        signOutRoute = undefined
      }
      onChange()
    }),
    session.on('signedOut', ({ why }) => {
      if (keepOnExpiry && why === 'expired') keptRoute = router.currentRoute.value
      if (why === 'signOut') void onSignOut()
    }),
    session.on('loginRequired', ({ url }) => {
      if (url) keptRoute = router.currentRoute.value
    }),
    router.beforeEach((to) => {
      pending = to
      return undefined
    }),
    router.afterEach((to, _from, failure) => {
      if (to === pending || typeOf(failure) !== CANCELLED) pending = undefined
      if (!failure) hasOpenPage = true
      schedule()
    }),
    () => {
      isStopped = true
      clearTimeout(timer)
    },
  ]
  schedule()
  return () => stops.forEach((stop) => stop())
}
