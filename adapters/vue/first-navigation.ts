import { pageUrl, routerPathOf, type Router } from './router'

/**
 * What to answer a router's first navigation after the session has set off for login from `before`. To cancel it at once
 * would make `router.isReady()` reject, and an app that waits for that would never show its login route.
 */
export function joinLoginTrip(router: Router, before: string | undefined): Promise<string | false> | string {
  // Until its first navigation ends, the router does not notice that the hash has changed.
  const page = pageUrl()
  const path = page && page !== before ? routerPathOf(router, page) : undefined
  if (path) return path

  // `onLoginRequired` may be pushing a route. Once that arrives, the router is ready.
  return new Promise((resolve) => {
    const timer = setTimeout(cancel)
    const stops = [router.beforeEach(() => void clearTimeout(timer)), router.afterEach(cancel)]
    function cancel(): void {
      stops.forEach((stop) => stop())
      resolve(false)
    }
  })
}
