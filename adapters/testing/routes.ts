import { authenticate, withPrefix } from './credentials'
import { findUnmet, matchesWildcard } from './entitlements'
import { expectKeys, expectOneOf, misuse } from './misuse'
import type { Answer, Call, World } from './types/dialect'
import type { MockRequest, MockRoute } from './types/server'
import type { Settings } from './types/settings'

export interface Route extends MockRoute {
  method: string | undefined
  pattern: string
}

export function parseRoute(path: string, route: MockRoute, settings: Settings): Route {
  const [, method, pattern] = /^(?:([A-Z]+) )?(\/[^\s?#]*)$/.exec(path) ?? []
  if (!pattern) throw misuse(`the route '${path}' must look like '/orders', 'POST /orders' or '/orders/*'`)
  expectKeys(`the route '${path}'`, route, ['access', 'permission', 'role', 'service', 'stepUp', 'reply'])
  expectOneOf('access', route.access, ['required', 'optional', 'public'])
  if (route.stepUp && !settings.stepUp) throw misuse(`${settings.dialect} has no step-up: use saToken or oauth2`)
  const servesGuests = (route.access ?? 'required') !== 'required'
  const hasRequirements = route.permission || route.role || route.service || route.stepUp
  if (servesGuests && hasRequirements) {
    throw misuse(`the route '${path}' serves guests, so it cannot have requirements`)
  }
  return { ...route, method, pattern }
}

/** Answers a request for one of the app's routes. The route added last wins. */
export async function serveRoute(call: Call, entry: MockRequest, routes: Route[], world: World): Promise<Answer> {
  const { settings, dialect, authority } = world
  const route: MockRoute =
    routes
      .filter(({ method = call.method, pattern }) => method === call.method && matchesWildcard(pattern, call.path))
      .pop() ?? {}
  const checked = authenticate(call, world)
  const asGuest = route.access === 'public' || (route.access === 'optional' && checked.fault === 'missing')
  if (checked.fault && !asGuest)
    return dialect.refuse({ fault: checked.fault, token: checked.token, route }, call, world)

  const holder = checked.fault ? undefined : checked
  const headers: Record<string, string> = {}
  entry.user = holder?.account.username
  if (holder) {
    // Sliding servers renew in a filter that sees every request. Sa-Token's idle clock moves only where login is checked.
    if (settings.slidesAt || route.access !== 'public') authority.touch(holder.claims)
    const unmet = findUnmet(route, holder, world)
    if (unmet) return { ...dialect.refuse(unmet, call, world), user: entry.user }
    const isDueForRenewal = Date.now() - holder.claims.issuedAt >= (settings.renewAfterMs ?? settings.accessTtlMs / 2)
    if (settings.renewalHeader && isDueForRenewal) {
      headers[settings.renewalHeader] = withPrefix(authority.renew(holder), settings)
    }
  }

  const { id, username, roles, permissions } = holder?.account ?? {}
  const { method, path, query, body } = call
  const data = route.reply
    ? await route.reply(entry)
    : { user: holder ? { id, username, roles, permissions } : null, request: { method, path, query, body } }
  const reply = data instanceof Response ? data : dialect.success(data ?? null, world)
  return { outcome: 'ok', user: entry.user, headers, body: reply }
}
