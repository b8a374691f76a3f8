// A session's tie to a router. The session navigates by it, and the open page is loaded and judged again whenever the
// sign-in changes. The guards and the React components find it on the session, as they may come from another build.
import { noReturnAddress } from '../../src/access/decide'
import { reject } from '../../src/access/check-input'
import { reachOf } from '../../src/base/internals'
import type { SessionEvents } from '../../src/types/events'
import type { Session } from '../../src/types/session'
import { checkSession } from '../check-session'
import { pause } from '../pause'
import { pathOf, urlOf, type AppRouter } from './app-router'
import { connectionOf, type Connection } from './find-connection'
import { createPageOwner } from './page-owner'

/** How long the open page stays for the app's own `await signOut(); navigate(...)`, if the server is slow to answer. */
const SIGN_OUT_WAIT_MS = 1000
const POLL_MS = 20

/** Gives the function that undoes it. */
export function connect(router: AppRouter, session: Session): () => void {
  checkSession(session, 'connectRouter()', 'binding')
  const reach = reachOf(session) ?? reject('connectRouter() needs a real session, and not a test double.')
  connectionOf(session)?.stop()

  const owner = createPageOwner(session)
  let reloading = Promise.resolve()
  /** From a sign-out on purpose until the router has reloaded. Neither the open page nor the pending one is a return address. */
  let signOut: { hrefs: string[]; isWaiting: boolean } | undefined
  /** The app's `onLoginRequired`, or a page load, has taken the user to login. */
  let isPrompted = false
  let keepers = 0
  /** What tells, for each guard that has let the user in since the last reload, whether it still would. */
  const admissions = new Set<() => boolean>()

  const isConnected = (): boolean => reach.connected.router === connection
  const nextHref = (): string => router.pendingHref() ?? router.currentHref()

  const isHidden = (): boolean => owner.count() === undefined

  async function reload(): Promise<void> {
    const signInId = session.getSignInId()
    admissions.clear()
    await router.reload({ isHidden: isHidden() })
    if (signInId !== session.getSignInId()) return
    owner.noteReloaded()
    signOut = undefined
  }

  function track(work: Promise<void>): void {
    reloading = work.catch(console.error)
  }

  function onSignedIn(): void {
    signOut = undefined
    isPrompted = false
    track(reload())
  }

  /** It waits a moment, so that a navigation which the session or the app starts for the same change goes first. */
  async function onSignedOut({ why }: SessionEvents['signedOut']): Promise<void> {
    const onPurpose = why === 'signOut' ? { hrefs: [router.currentHref(), nextHref()], isWaiting: true } : undefined
    signOut = onPurpose
    isPrompted = false
    if (onPurpose) await Promise.race([reach.lastCall(), pause(SIGN_OUT_WAIT_MS)])
    await pause()
    if (onPurpose) onPurpose.isWaiting = false
    const isKept = !isHidden() && (isPrompted || (why === 'expired' && keepers > 0))
    if (isConnected() && !isKept && !session.getSignInId()) await reload()
  }

  function onChange(): void {
    owner.follow()
    // A change of user has a reload of its own.
    if (isHidden() || session.getState().status !== 'signedIn') return
    if ([...admissions].some((isStillAllowed) => !isStillAllowed())) track(reload())
  }

  const stops = [
    session.subscribe(onChange),
    session.on('signedIn', onSignedIn),
    session.on('signedOut', (event) => track(onSignedOut(event))),
    session.on('loginRequired', ({ url }) => {
      isPrompted = url !== undefined
    }),
  ]

  const connection: Connection = {
    router,
    currentUrl: () => urlOf(router, session, router.currentHref()),
    nextUrl: () => urlOf(router, session, nextHref()),
    returnUrl: () => (signOut?.hrefs.includes(nextHref()) ? noReturnAddress(session) : connection.nextUrl()),
    open(url) {
      const path = pathOf(router, session, url)
      if (path === undefined) return undefined
      isPrompted = false
      return router.open(path)
    },
    holdsPrompt: () => !!signOut?.isWaiting || (router.isPreloading() && !router.isNavigating()),
    noteAdmission: (isStillAllowed) => void admissions.add(isStillAllowed),
    keepOnExpiry() {
      keepers += 1
      return () => {
        keepers -= 1
      }
    },
    ownerCount: owner.count,
    async whenSettled() {
      for (let awaited; awaited !== reloading;) {
        awaited = reloading
        await awaited
        await pause()
        // A router may tell of the end only by way of React, which is not rendering a hidden page.
        while (isConnected() && router.isNavigating()) await pause(POLL_MS)
      }
    },
    stop() {
      stops.forEach((stop) => stop())
      if (isConnected()) reach.connected.router = undefined
    },
  }
  reach.connected.router = connection
  return connection.stop
}
