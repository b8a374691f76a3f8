import type { Session } from '../../src/types/session'
import { CANCELLED, type Route, type Router } from './router'

/** A navigation that throws never reaches `afterEach`, and listening to `onError` would silence the router's own report. */
const PENDING_WAIT_MS = 1000

/** Asks `answer` about the open page again after the state changes, and leaves it if need be. Gives the function that stops. */
export function watchOpenRoute(
  router: Router,
  session: Session,
  keepOnExpiry: boolean,
  answer: (route: Route) => string | boolean,
): () => void {
  // True at first, for a guard that is added once a page is open, as after hydration.
  let changed = true
  let pending: Route | undefined
  /** A page that stays although nobody is signed in: the app keeps it, or the session is leaving it already. */
  let spared: Route | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  function check(): void {
    const route = router.currentRoute.value
    if (route === spared || !route.matched.length || session.getState().status === 'loading') return
    // A navigation under way may have passed the guard before the change, so its page is checked too.
    changed = !!pending
    const target = answer(route)
    // The router reports its own errors, to `onError` or the console.
    if (typeof target === 'string') router.replace(target).catch(() => {})
  }

  /** A moment later, so that a navigation which the session or the app starts for the same change goes first. */
  function schedule(): void {
    clearTimeout(timer)
    if (changed) timer = setTimeout(() => (pending ? (timer = setTimeout(check, PENDING_WAIT_MS)) : check()))
  }

  const stops = [
    session.subscribe(({ status }) => {
      if (status === 'signedIn') spared = undefined
      changed = true
      schedule()
    }),
    session.on('signedOut', ({ why }) => {
      if (keepOnExpiry && why === 'expired') spared = router.currentRoute.value
    }),
    session.on('loginRequired', ({ url }) => {
      if (url) spared = router.currentRoute.value
    }),
    router.beforeEach((to) => void (pending = to)),
    router.afterEach((to, _from, failure) => {
      if (to === pending || (failure as { type?: number } | undefined)?.type !== CANCELLED) pending = undefined
      schedule()
    }),
    () => clearTimeout(timer),
  ]
  schedule()
  return () => stops.forEach((stop) => stop())
}
