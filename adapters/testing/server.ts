import { createAuthority, type Ending } from './authority'
import { keepCookies } from './cookie-jar'
import { logIn } from './credentials'
import { findDialect } from './dialects/index'
import { ban, passStepUp } from './entitlements'
import { createFaults } from './faults'
import { misuse } from './misuse'
import type { Site } from './receive'
import { parseRoute } from './routes'
import { resolveSettings } from './settings'
import { createState } from './state'
import { createHandlers, createMockFetch } from './transports'
import type { World } from './types/dialect'
import type { MockServerOptions } from './types/options'
import type { MockServer } from './types/server'
import type { Account } from './types/settings'

/** A stateful, strict server that speaks one dialect. It throws on a wrong option, naming the fix. */
export function createMockServer(options: MockServerOptions): MockServer {
  const dialect = findDialect(options?.dialect)
  const settings = resolveSettings(options, dialect)
  const state = createState(`${settings.dialect}:${settings.apiUrl}`, settings.storage)
  const authority = createAuthority(settings, state)
  const world: World = { settings, dialect, state, authority }
  const faults = createFaults(world)
  const fixedRoutes = Object.entries(settings.routes ?? {}).map(([path, route]) => parseRoute(path, route, settings))
  const site: Site = { world, faults, routes: [...fixedRoutes], requests: [] }

  function accountOf(name: string | undefined): Account {
    const account = settings.accounts.find(({ username }) => username === (name ?? username))
    if (account) return account
    throw misuse(
      `there is no user '${name}'. The users are ${settings.accounts.map(({ username }) => username).join(', ')}`,
    )
  }
  const namesOf = (name: string | undefined): string[] =>
    (name === undefined ? settings.accounts : [accountOf(name)]).map(({ username }) => username)

  function endGrants(name: string | undefined, ending: Ending): void {
    for (const user of namesOf(name)) authority.endUser(user, ending)
  }

  function login(name?: string): unknown {
    const { body, cookies = {} } = logIn(accountOf(name), world)
    if (settings.cookie) keepCookies(cookies, state)
    // As it would come off the wire, with no undefined fields.
    return JSON.parse(JSON.stringify(body))
  }

  return {
    handlers: createHandlers(site),
    fetch: createMockFetch(site),
    urls: { ...settings.urls },
    get requests() {
      return site.requests
    },
    get refreshes() {
      return site.requests.filter(({ kind }) => kind === 'refresh').length
    },
    get reuses() {
      return site.requests.filter(({ kind, outcome }) => kind === 'refresh' && outcome === 'reused').length
    },
    login,
    expire: (name) => namesOf(name).forEach(authority.expire),
    revoke: (name) => endGrants(name, 'revoked'),
    kick: (name) => endGrants(name, 'kicked'),
    replaceDevice: (name) => endGrants(name, 'replaced'),
    ban(service, name) {
      if (!service) throw misuse("ban takes the name of a service, as in a route's `service`")
      namesOf(name).forEach((user) => ban(user, service, world))
    },
    passStepUp(requirement, name) {
      if (!settings.stepUp) throw misuse(`${settings.dialect} has no step-up: use saToken or oauth2`)
      if (!requirement) throw misuse("passStepUp takes a requirement, as in a route's `stepUp`")
      passStepUp(accountOf(name).username, requirement, world)
      return settings.stepUp === 'token' ? login(name) : undefined
    },
    route(path, route) {
      site.routes.push(parseRoute(path, route, settings))
    },
    delay: faults.delay,
    fail: faults.fail,
    hold: faults.hold,
    get offline() {
      return state.get('offline') === true
    },
    set offline(value) {
      state.set('offline', value ? true : undefined)
    },
    reset() {
      state.reset()
      faults.openGates()
      site.routes = [...fixedRoutes]
      site.requests = []
    },
  }
}
