import { createPath, matchRoutes, parsePath, type DataRouter } from 'react-router'
import { reject } from '../../src/access/check-input'
import { trimSlash } from '../../src/base/url'
import type { Session } from '../../src/types/session'
import type { AppRouter } from '../routing/app-router'
import { connect } from '../routing/connection'

/** A link has been followed, and the page that it is on is still the history's last entry. */
function isPushing({ state: { navigation } }: DataRouter): boolean {
  const { historyAction = 'PUSH' } = navigation as { historyAction?: string }
  return navigation.state !== 'idle' && historyAction === 'PUSH'
}

/** A route's `shouldRevalidate` would keep the last user's data, so it is set aside meanwhile. */
async function reloadAll(router: DataRouter): Promise<void> {
  const routes = router.state.matches.map(({ route }) => route).filter((route) => route.shouldRevalidate)
  const own = routes.map((route) => route.shouldRevalidate)
  for (const route of routes) route.shouldRevalidate = undefined
  try {
    await router.revalidate()
  } finally {
    for (const route of routes) route.shouldRevalidate = own.shift()
  }
}

export interface ReactRouter extends AppRouter {
  isPushing(): boolean
}

function adapt(router: DataRouter): ReactRouter {
  return {
    base: trimSlash(router.basename ?? ''),
    hidesOwnPages: false,
    toLink: (href) => router.createHref({ ...router.state.location, search: '', hash: '', ...parsePath(href) }),
    currentHref: () => createPath(router.state.location),
    pendingHref: () => router.state.navigation.location && createPath(router.state.navigation.location),
    hasRoute(path) {
      const match = matchRoutes(router.routes, path)?.pop()
      return !!match && !(match.params['*'] && match.pathnameBase === '/')
    },
    isNavigating: () => router.state.navigation.state !== 'idle',
    isPreloading: () => false,
    isPushing: () => isPushing(router),
    async open(path) {
      const navigating = router.navigate(path, { replace: !isPushing(router) })
      for (const blocker of router.state.blockers.values()) blocker.proceed?.()
      await navigating
    },
    reload: () => reloadAll(router),
  }
}

/**
 * Lets the session navigate by a data router, and loads and judges the open page again when the user changes.
 * Gives the function that undoes it.
 */
export function connectRouter(router: DataRouter, session: Session): () => void {
  if (typeof router?.revalidate !== 'function')
    reject('connectRouter() takes the router from createBrowserRouter() or createHashRouter() first.')
  return connect(adapt(router), session)
}
