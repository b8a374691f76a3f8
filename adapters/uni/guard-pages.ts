import { checkKeys, reject } from '../../src/access/check-input'
import type { RouteCheck, RouteDecision } from '../../src/access/route-rules'
import { isDisposed } from '../../src/base/internals'
import { fieldsOf, noop } from '../../src/base/values'
import type { Session, SessionState } from '../../src/index'
import { checkSession } from '../check-session'
import { isSinglePage } from '../mini/host'
import { openPage } from '../mini/navigation'
import { hasJustDeclined } from '../mini/not-now'
import { currentUrl, pathOf } from '../mini/pages'
import { watchEntries } from './entries'
import { uniHost } from './host'
import { interceptNavigations, type HeldNavigation } from './intercept-navigations'
import { createPreparation } from './preparation'

export interface PageGuardOptions {
  /** From `createRouteRules`. */
  rules: RouteCheck
  /** Where a user without the roles or permissions goes. It is always open. */
  forbiddenPath?: string
  /**
   * Runs once for each sign-in, before the first page that a guest may not see is judged: load the user's roles here.
   * If it fails, so does the navigation, and the next one tries again.
   */
  prepare?(): unknown
}

export interface PageGuard {
  /** Removes the guard. */
  (): void
  /** Checks the open page, and tells whether the user may see it. For a tab page's `onShow`. With `prompt: false` it only tells. */
  check(options?: { prompt?: boolean }): Promise<boolean>
}

/** 'unprepared': `prepare` has failed, so the user's roles are not known. */
type Decision = RouteDecision | 'unprepared'

const GUEST: SessionState = { status: 'signedOut', user: undefined, roles: [], permissions: [], expiresAt: undefined }

function checkOptions(options: PageGuardOptions): void {
  checkKeys(options, 'The second argument of guardPages()', ['rules', 'forbiddenPath', 'prepare'])
  if (options.prepare !== undefined && typeof options.prepare !== 'function') reject('"prepare" must be a function.')
  if (typeof options.rules !== 'function') reject('guardPages() needs "rules": what createRouteRules() returns.')
  if (!/^\/[^#]*$/.test(options.forbiddenPath ?? '/'))
    reject('"forbiddenPath" must be a page\'s path, starting with "/".')
}

/** Checks navigateTo, redirectTo, reLaunch, switchTab and the page that the app opens on. Gives the function that removes it. */
export function guardPages(session: Session, options: PageGuardOptions): PageGuard {
  checkSession(session, 'guardPages()', 'binding')
  checkOptions(options)
  const { rules, forbiddenPath } = options
  /** Open to all, whatever the rules say. A server's refusal may name a login page of its own. */
  const openPaths = new Set([pathOf(forbiddenPath ?? '')])
  /** Counts the user's moves. One that has had to wait gives way to any that came after it. */
  let moves = 0
  let loginTrips = 0
  const preparation = createPreparation(session, options.prepare)

  function judge(url: string): Decision {
    if (openPaths.has(pathOf(url)) || session.isLoginPage(url)) return 'allow'
    return preparation.isDue() && rules(GUEST, url) !== 'allow' ? 'unprepared' : rules(session.getState(), url)
  }

  /** Judges once stored tokens are loaded, and any sign-in under way, silent login or `prepare` has ended. */
  async function judgeWhenSettled(url: string): Promise<Decision> {
    await session.ready
    // After an outage the state says all that is known.
    await session.getToken().catch(noop)
    if (judge(url) === 'unprepared' && !isDisposed(session)) await preparation.run()
    return isDisposed(session) ? 'allow' : judge(url)
  }

  function openForbiddenPage(method: 'navigateTo' | 'reLaunch'): void {
    if (forbiddenPath && !isSinglePage(uniHost)) openPage(uniHost, forbiddenPath, method).catch(console.error)
  }

  async function settle(navigation: HeldNavigation, move: number): Promise<void> {
    const decision = await judgeWhenSettled(navigation.url)
    if (move !== moves) return navigation.fail('another navigation came first')
    if (decision === 'allow') return navigation.resume()
    if (decision === 'unprepared') return navigation.fail('prepare failed')
    if (decision === 'login') session.requireLogin(navigation.url)
    else openForbiddenPage('navigateTo')
    navigation.fail(decision === 'login' ? 'login required' : 'forbidden')
  }

  async function check(
    opening: string | undefined | Promise<string | undefined>,
    { prompt }: { prompt: boolean },
  ): Promise<boolean> {
    const tripsBefore = loginTrips
    const isDeclined = hasJustDeclined(session.isLoginPage)
    const url = await opening
    if (!url || isGone() || judge(url) === 'allow') return true
    if (!prompt) return (await judgeWhenSettled(url)) === 'allow'
    const move = ++moves
    const decision = await judgeWhenSettled(url)
    if (decision === 'allow') return true
    if (decision === 'unprepared' || move !== moves || pathOf(currentUrl(uniHost) ?? '') !== pathOf(url)) return false
    // A refusal in `onLaunch` or in the page itself has prompted already.
    if (decision === 'login' && loginTrips !== tripsBefore) return false
    if (decision !== 'login' && forbiddenPath) openForbiddenPage('reLaunch')
    // With no page for a user who lacks a role, the only way on is another account.
    else if (!isDeclined) session.requireLogin(url)
    return false
  }

  /** The guard goes with its session, which tells nobody that it is disposed. */
  function isGone(): boolean {
    if (isDisposed(session)) stops.splice(0).forEach((stop) => stop())
    return isDisposed(session)
  }

  const stops: (() => void)[] = []
  stops.push(
    interceptNavigations((navigation) => {
      moves += 1
      if (isGone() || judge(navigation.url) === 'allow') return 'go'
      void settle(navigation, moves)
      return 'hold'
    }),
    watchEntries((opening) => void check(opening, { prompt: true })),
    session.on('loginRequired', ({ url }) => {
      loginTrips += 1
      if (url) openPaths.add(pathOf(url))
    }),
  )
  function remove(): void {
    moves += 1
    stops.splice(0).forEach((stop) => stop())
  }
  // As a page's `onShow` itself, `check` may be passed anything.
  const checkOpenPage: PageGuard['check'] = (given) =>
    check(currentUrl(uniHost), { prompt: fieldsOf(given).prompt !== false })
  return Object.assign(remove, { check: checkOpenPage })
}
