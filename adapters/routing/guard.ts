// Holds a navigation until the user is known and prepared for, and then judges it.
import { checkKeys, checkPrepare, checkRoutePath } from '../../src/access/check-input'
import { answerForbidden, decide } from '../../src/access/decide'
import { checkRequirement } from '../../src/access/requirement'
import { AuthError } from '../../src/base/errors'
import { reachOf } from '../../src/base/internals'
import { trimSlash } from '../../src/base/url'
import type { Session } from '../../src/types/session'
import { checkSession } from '../check-session'
import { pause } from '../pause'
import type { Need } from '../react/register'
import { pathOf, urlOf } from './app-router'
import { connectionOf } from './find-connection'

export interface RequireAuthOptions {
  /** Roles or permissions needed besides a sign-in. */
  need?: Need
  /** Where a user who does not meet `need` goes. Default '/'. */
  forbiddenPath?: string
  /**
   * Runs once for each sign-in, and after each page load, before the route is judged: load the profile here. If it fails
   * the route shows its error, the user stays signed in, and the next navigation tries again.
   */
  prepare?(): unknown
}

export interface Visit {
  href: string
  isPreload: boolean
  /** Aborts when another navigation takes over. */
  signal: AbortSignal
}

/** 'leave' has a browser address, which may lie outside the router. */
export type Answer = { kind: 'allow' | 'forbid' } | { kind: 'redirect'; path: string } | { kind: 'leave'; url: string }

/** How long a route waits, in place of showing an error, while a page load or `onLoginRequired` takes the user to login. */
const LEAVING_MS = 5000

const keyOf = (href: string): string => trimSlash(href.replace(/[?#][^]*/, '').toLowerCase())

function untilAborted(signal: AbortSignal, ms: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, signal.aborted ? 0 : ms)
    signal.addEventListener('abort', () => resolve(clearTimeout(timer)))
  })
}

async function answerGuest(session: Session, { href, isPreload, signal }: Visit): Promise<Answer> {
  const connection = connectionOf(session)
  const returnUrl = connection?.returnUrl() ?? href
  const url = session.getLoginUrl(returnUrl)
  if (url && !connection && !isPreload) return { kind: 'leave', url }
  const path = url && connection && pathOf(connection.router, session, url)
  if (path) return { kind: 'redirect', path }

  if (!isPreload) {
    // A page load would undo the navigation that the app makes once `signOut` has resolved.
    await reachOf(session)?.lastCall()
    await pause()
    if (!signal.aborted) session.requireLogin(returnUrl)
    await untilAborted(signal, LEAVING_MS)
  }
  throw new AuthError('AUTH_INVALID', { detail: 'This route needs a signed-in user.' })
}

/** Gives a function that resolves once the session has loaded, and `prepare` has run for whoever is signed in by then. */
function createPreparation(session: Session, prepare: RequireAuthOptions['prepare']): () => Promise<void> {
  let last: { signInId: string; run: Promise<unknown> } | undefined

  return async function waitForUser(): Promise<void> {
    await session.ready
    const signInId = session.getSignInId()
    if (!prepare || !signInId) return
    if (last?.signInId !== signInId) last = { signInId, run: Promise.resolve().then(prepare) }
    const mine = last
    try {
      await mine.run
    } catch (error) {
      if (last === mine) last = undefined
      if (session.getSignInId() === signInId) throw error
    }
    if (session.getSignInId() !== signInId || session.getState().status === 'loading') await waitForUser()
  }
}

export function createGuard(session: Session, options: RequireAuthOptions = {}): (visit: Visit) => Promise<Answer> {
  checkSession(session, 'requireAuth()', 'binding')
  checkKeys(options, 'The second argument of requireAuth()', ['need', 'forbiddenPath', 'prepare'])
  const { need = {}, forbiddenPath, prepare } = options
  checkRequirement(need)
  checkRoutePath('forbiddenPath', forbiddenPath)
  checkPrepare(prepare)
  const waitForUser = createPreparation(session, prepare)
  const isAllowed = (): boolean => decide(session.getState(), need) === 'allow'

  return async (visit) => {
    // The router may start its first navigation as it is made, just before `connectRouter`.
    await session.ready
    const connection = connectionOf(session)
    const url = connection ? urlOf(connection.router, session, visit.href) : visit.href
    if (session.isLoginPage(url)) return { kind: 'allow' }

    await waitForUser()
    if (isAllowed()) {
      if (!visit.isPreload) connection?.noteAdmission(isAllowed)
      return { kind: 'allow' }
    }
    if (session.getState().status !== 'signedIn') return answerGuest(session, visit)
    const base = connection?.router.base ?? ''
    const answer = answerForbidden((path) => keyOf(base + path) === keyOf(visit.href), forbiddenPath)
    if (typeof answer === 'string') return { kind: 'redirect', path: answer }
    return { kind: answer ? 'allow' : 'forbid' }
  }
}
