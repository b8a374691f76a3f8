// What the session needs of a router. An `href` is an address as the router's history has it: with the router's base, and
// without the `#` of hash routing. A `path` has no base.
import { toRouterPath } from '../../src/access/router-path'
import { reachOf } from '../../src/base/internals'
import type { Session } from '../../src/types/session'

export interface AppRouter {
  /** With no slash at its end. */
  base: string
  /** It hides and remakes its own pages at a change of user, so `AuthProvider` must not. */
  hidesOwnPages: boolean
  /** What a link to this address would have. */
  toLink(href: string): string
  currentHref(): string
  /** Where a navigation is going that has not changed the address yet. */
  pendingHref(): string | undefined
  /** Whether a route matches, other than a catch-all. */
  hasRoute(path: string): boolean
  isNavigating(): boolean
  isPreloading(): boolean
  /** Navigates, whatever blocks it. The page that is left, or was being opened, does not stay in the history. */
  open(path: string): Promise<void>
  /** Runs the guards and loaders of the open page again, and drops cached data. `isHidden`: React may not be rendering. */
  reload(options: { isHidden: boolean }): Promise<void>
}

/** The browser's address for one of the router's. */
export function urlOf(router: AppRouter, session: Session, href: string): string {
  const page = reachOf(session)?.pageUrl()
  const link = router.toLink(href)
  return page && page !== 'about:blank' ? new URL(link, page).href : link
}

export const rootUrlOf = (router: AppRouter, session: Session): string => urlOf(router, session, `${router.base}/`)

/** The router's path for a browser address. Undefined if that needs a page load. */
export function pathOf(router: AppRouter, session: Session, url: string): string | undefined {
  const path = toRouterPath(url, rootUrlOf(router, session))
  return path !== undefined && router.hasRoute(path) ? path : undefined
}
