import { noop } from '../../src/base/values'
import type { Session } from '../../src/types/session'
import { pause } from '../pause'
import { joinLoginTrip } from './first-navigation'
import type { Outcome, Preparation } from './preparation'
import type { RouteJudge } from './route-judge'
import { isOutdated } from './route-table'
import { DUPLICATED, pageUrl, typeOf, type GuardAnswer, type Route, type Router } from './router'

interface Parts {
  judge: RouteJudge
  preparation: Preparation
}

/** Holds each navigation until the user is known and prepared for, then judges it. Gives the function that stops. */
export function guardNavigations(router: Router, session: Session, { judge, preparation }: Parts): () => void {
  /** The newest navigation, until it ends. */
  let latest: Route | undefined

  /** Gives the outcome of `prepare`, if the navigation has waited for one. */
  async function waitForUser(to: Route): Promise<Outcome | undefined> {
    // `signIn` with a promise replaces `ready`.
    const { ready } = session
    await ready
    if (to !== latest || judge.isLoginRoute(to)) return undefined
    const outcome = await preparation.run()
    const hasUserChanged = session.ready !== ready || outcome?.kind === 'outlived' || preparation.status() === 'due'
    if (!hasUserChanged) return outcome
    // A navigation that the session starts for the same change goes first.
    await pause()
    return waitForUser(to)
  }

  /** The router cancels a navigation that a newer one has overtaken, but would still follow its redirect. */
  async function giveWay(to: Route): Promise<boolean> {
    // To end the first navigation before the newer one would make `router.isReady()` reject.
    if (latest) await router.isReady?.().catch(noop)
    return judge.allows(to)
  }

  /** The address to look up again, if the router did so before the routes changed. */
  function addressToRetry(to: Route, outcome: Outcome | undefined): string | undefined {
    if (outcome?.kind === 'done' && to.redirectedFrom) return to.redirectedFrom.fullPath
    return preparation.isUsed && isOutdated(router, to) ? to.fullPath : undefined
  }

  async function guard(to: Route): Promise<GuardAnswer> {
    latest = to
    const outcome = await waitForUser(to)
    if (to !== latest) return giveWay(to)
    if (outcome?.kind === 'failed') {
      if (!judge.needsNoProfile(to)) throw outcome.error
      console.error(outcome.error)
      return true
    }

    const before = pageUrl()
    const target = addressToRetry(to, outcome) ?? judge.answer(to)
    if (target) return target
    const isFirstNavigation = !router.currentRoute.value.matched.length
    return isFirstNavigation ? joinLoginTrip(router, before) : false
  }

  const stops = [
    router.beforeEach(guard),
    router.afterEach((to, _from, failure) => {
      // A push to the open page overtakes too, and meets no guard.
      if (to === latest || typeOf(failure) === DUPLICATED) latest = undefined
    }),
  ]
  return () => stops.forEach((stop) => stop())
}
