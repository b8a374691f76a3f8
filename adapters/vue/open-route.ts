import type { Session } from '../../src/types/session'
import { CANCELLED, type GuardAnswer, type Route, type Router } from './router'

/** A navigation that throws never reaches `afterEach`, and listening to `onError` would silence the router's own report. */
const PENDING_WAIT_MS = 1000

/** Asks `answer` about the open page again after the state changes, and leaves it if need be. Gives the function that stops. */
export function watchOpenRoute(
  router: Router,
  session: Session,
  { keepOnExpiry, answer }: { keepOnExpiry: boolean; answer: (route: Route) => GuardAnswer },
): () => void {
  // True at first, for a guard that is added once a page is open, as after hydration.
  let needsCheck = true
  let pending: Route | undefined
  /** A page that stays although nobody is signed in: the app keeps it, or the session is leaving it already. */
  let keptRoute: Route | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  function check(): void {
    const route = router.currentRoute.value
    if (route === keptRoute || !route.matched.length || session.getState().status === 'loading') return
    // A navigation under way may have passed the guard before the change, so its page is checked too.
    needsCheck = pending !== undefined
    const target = answer(route)
    // The router reports its own errors, to `onError` or the console.
    if (typeof target === 'string') router.replace(target).catch(() => {})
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

  const stops = [
    session.subscribe(({ status }) => {
      if (status === 'signedIn') keptRoute = undefined
      needsCheck = true
      schedule()
    }),
    session.on('signedOut', ({ why }) => {
      if (keepOnExpiry && why === 'expired') keptRoute = router.currentRoute.value
    }),
    session.on('loginRequired', ({ url }) => {
      if (url) keptRoute = router.currentRoute.value
    }),
    router.beforeEach((to) => {
      pending = to
      return undefined
    }),
    router.afterEach((to, _from, failure) => {
      if (to === pending || (failure as { type?: number } | undefined)?.type !== CANCELLED) pending = undefined
      schedule()
    }),
    () => clearTimeout(timer),
  ]
  schedule()
  return () => stops.forEach((stop) => stop())
}
