import type { AnyRouter } from '@tanstack/react-router'
import { createElement } from 'react'
import { reject } from '../../src/access/check-input'
import { trimSlash } from '../../src/base/url'
import type { Session } from '../../src/types/session'
import { RoutedPages } from '../react/routed-pages'
import type { AppRouter } from '../routing/app-router'
import { connect } from '../routing/connection'
import { targetOf, type Target } from './target'

/** The router waits for React to render each step of a load, which it would never do for a page that is hidden. */
async function withoutRendering(router: AnyRouter, load: () => Promise<void>): Promise<void> {
  const { startTransition } = router
  const commitAtOnce: AnyRouter['startTransition'] = async (commit) => {
    commit()
    return false
  }
  router.startTransition = commitAtOnce
  try {
    await load()
  } finally {
    if (router.startTransition === commitAtOnce) router.startTransition = startTransition
  }
}

/** Cached data is shown while it reloads, so it must go. The load itself moves the page that it leaves into the cache. */
async function reload(router: AnyRouter, { isHidden }: { isHidden: boolean }): Promise<void> {
  const load = (): Promise<void> => router.invalidate({ sync: true, forcePending: isHidden })
  router.clearCache()
  // By the next microtask React has rendered, and given the router a `context` that has the new user.
  await Promise.resolve()
  // A layout whose loader fails along with its child's would go on showing the data that it has.
  if (isHidden) for (const match of router.state.matches) delete match.loaderData
  await (isHidden ? withoutRendering(router, load) : load())
  router.clearCache()
}

/** The pages are hidden from inside `RouterProvider`, which must go on rendering to pass its `context` on. */
function wrapPages(router: AnyRouter, session: Session): () => void {
  const { InnerWrap } = router.options
  router.options.InnerWrap = ({ children }) => {
    const pages = createElement(RoutedPages, { session, isRoutersOwn: true }, children)
    return InnerWrap ? createElement(InnerWrap, { children: pages }) : pages
  }
  return () => {
    router.options.InnerWrap = InnerWrap
  }
}

export interface TanstackRouter extends AppRouter {
  targetOf(path: string): Target
}

function adapt(router: AnyRouter, isPreloading: () => boolean): TanstackRouter {
  const base = trimSlash(`/${router.basepath ?? ''}`.replace(/^\/+/, '/'))
  const ownTargetOf = (path: string): Target => targetOf(path, router.options.parseSearch)
  return {
    base,
    hidesOwnPages: true,
    toLink: (href) => router.history.createHref(href),
    currentHref: () => router.history.location.href,
    // It changes the address as a navigation starts.
    pendingHref: () => undefined,
    hasRoute(path) {
      const pathname = targetOf(path).to
      return (
        pathname === '/' || router.matchRoutes(pathname, {}).some(({ fullPath }) => !['/', '/$'].includes(fullPath))
      )
    },
    isNavigating: () => router.state.isLoading,
    isPreloading,
    targetOf: ownTargetOf,
    open: (path) => router.navigate({ ...ownTargetOf(path), replace: true, ignoreBlocker: true }),
    reload: (options) => reload(router, options),
  }
}

/**
 * Lets the session navigate by the router, and loads and judges the open page again when the user changes.
 * Gives the function that undoes it.
 */
export function connectRouter(router: AnyRouter, session: Session): () => void {
  if (typeof router?.invalidate !== 'function') reject('connectRouter() takes the router from createRouter() first.')
  let preloads = 0
  const disconnect = connect(
    adapt(router, () => preloads > 0),
    session,
  )

  const unwrap = wrapPages(router, session)

  // No event tells of a preload, and a request that is refused during one must not take the user anywhere.
  const { preloadRoute } = router
  router.preloadRoute = (options) => {
    preloads += 1
    return preloadRoute(options).finally(() => {
      preloads -= 1
    })
  }
  return () => {
    router.preloadRoute = preloadRoute
    unwrap()
    disconnect()
  }
}
