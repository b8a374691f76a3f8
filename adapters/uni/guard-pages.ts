import { checkKeys, reject } from '../../src/access/check-input'
import type { RouteCheck, RouteDecision } from '../../src/access/route-rules'
import { noop } from '../../src/base/values'
import type { Session } from '../../src/index'
import { checkSession } from '../check-session'
import { watchEntries } from './entries'
import { interceptNavigations, type HeldNavigation } from './intercept'
import { openPage } from './navigation'
import { currentUrl, pathOf } from './pages'

export interface PageGuardOptions {
  /** From `createRouteRules`. */
  rules: RouteCheck
  /** Where a user without the roles or permissions goes. It is always open. */
  forbiddenPath?: string
}

export interface PageGuard {
  /** Removes the guard. */
  (): void
  /** Checks the open page, and tells whether the user may see it. For a tab page's `onShow`. */
  check(): Promise<boolean>
}

function checkOptions(options: PageGuardOptions): void {
  checkKeys(options, 'The second argument of guardPages()', ['rules', 'forbiddenPath'])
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

  function judge(url: string): RouteDecision {
    return openPaths.has(pathOf(url)) || session.isLoginPage(url) ? 'allow' : rules(session.getState(), url)
  }

  /** Judges once stored tokens are loaded, and any sign-in under way or silent login has ended. */
  async function judgeWhenSettled(url: string): Promise<RouteDecision> {
    await session.ready
    // After an outage the state says all that is known.
    await session.getToken().catch(noop)
    return judge(url)
  }

  function openForbiddenPage(method: 'navigateTo' | 'reLaunch'): void {
    if (forbiddenPath) openPage(forbiddenPath, method).catch(console.error)
  }

  async function settle(navigation: HeldNavigation, move: number): Promise<void> {
    const decision = await judgeWhenSettled(navigation.url)
    if (move !== moves) return navigation.fail('another navigation came first')
    if (decision === 'allow') return navigation.resume()
    if (decision === 'login') session.requireLogin(navigation.url)
    else openForbiddenPage('navigateTo')
    navigation.fail(decision === 'login' ? 'login required' : 'forbidden')
  }

  async function check(opening: string | undefined | Promise<string | undefined>): Promise<boolean> {
    const tripsBefore = loginTrips
    const url = await opening
    if (!url || judge(url) === 'allow') return true
    const move = ++moves
    const decision = await judgeWhenSettled(url)
    if (decision === 'allow') return true
    if (move !== moves || pathOf(currentUrl() ?? '') !== pathOf(url)) return false
    // A refusal in `onLaunch` or in the page itself has prompted already.
    if (decision === 'login' && loginTrips !== tripsBefore) return false
    // With no page for the case, the only way on is another account.
    if (decision === 'login' || !forbiddenPath) session.requireLogin(url)
    else openForbiddenPage('reLaunch')
    return false
  }

  const stops = [
    interceptNavigations((navigation) => {
      moves += 1
      if (judge(navigation.url) === 'allow') return 'go'
      void settle(navigation, moves)
      return 'hold'
    }),
    watchEntries((opening) => void check(opening)),
    session.on('loginRequired', ({ url }) => {
      loginTrips += 1
      if (url) openPaths.add(pathOf(url))
    }),
  ]
  function remove(): void {
    moves += 1
    stops.forEach((stop) => stop())
  }
  return Object.assign(remove, { check: () => check(currentUrl()) })
}
