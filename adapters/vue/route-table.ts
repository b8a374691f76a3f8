// What `prepare` needs to know of a route, as the router's table changes from one sign-in to the next.
import type { Route, Router } from './router'

const CATCH_ALL = /^\/:\w+\(\.\*\)[*+?]?$/

/** Whether the router would no longer open these records for the route's address. */
export function isOutdated(router: Router, { fullPath, matched }: Route): boolean {
  const present = router.resolve(fullPath).matched
  // A parent that was opened by name lacks the default child that its path has.
  return matched.length ? matched.some((record, depth) => record !== present[depth]) : present.length > 0
}

function leadsNowhere(router: Router, { matched }: Route): boolean {
  const record = matched[matched.length - 1]
  if (!record || CATCH_ALL.test(record.path)) return record?.meta.login !== false
  return typeof record.redirect === 'string' && leadsNowhere(router, router.resolve(record.redirect))
}

/** What the user asked for, if only a route that is yet to be added could serve it. */
export function unknownAddressOf(router: Router, route: Route): Route | undefined {
  // A catch-all route that redirects has done so before any guard runs.
  const { redirectedFrom } = route
  const asked = redirectedFrom?.matched.some(({ redirect }) => redirect) ? redirectedFrom : route
  return leadsNowhere(router, asked) ? asked : undefined
}
