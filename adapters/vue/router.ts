import { reject } from '../../src/access/check-input'
import { advice } from '../../src/base/errors'
import { toRouterPath } from '../../src/access/router-path'
import { fieldsOf } from '../../src/base/values'

interface BasicRoute {
  path: string
  fullPath: string
  matched: readonly { meta: Record<string, unknown> }[]
}

/** What the public functions ask of vue-router 4, spelt out so that apps without it still compile. It must not grow. */
export interface BasicRouter<AnyRoute = BasicRoute> {
  currentRoute: { value: AnyRoute }
  options: { history: { base: string } }
  resolve(to: string): AnyRoute & { href: string }
  replace(to: string): Promise<unknown>
  beforeEach(guard: (to: AnyRoute) => Promise<string | boolean> | undefined): () => void
  afterEach(hook: (to: AnyRoute, from: AnyRoute, failure?: unknown) => void): () => void
}

export interface Route extends BasicRoute {
  query: object
  hash: string
  matched: readonly { path: string; meta: Record<string, unknown>; redirect?: unknown }[]
  redirectedFrom?: Route
}

/** With the rest of vue-router 4 that is used here, all for `prepare` but `isReady`. */
export interface Router extends BasicRouter<Route> {
  replace(to: string | object): Promise<unknown>
  isReady?(): Promise<void>
  addRoute(route: object): () => void
  addRoute(parentName: string | symbol, route: object): () => void
  hasRoute(name: string | symbol): boolean
  removeRoute(name: string | symbol): void
}

/** True to go on, false to stay, or the path to go to instead. */
export type GuardAnswer = string | boolean

/** The values of vue-router's `NavigationFailureType`. */
export const ABORTED = 4
export const CANCELLED = 8
export const DUPLICATED = 16

export const typeOf = (failure: unknown): unknown => fieldsOf(failure).type

export function checkRouter(router: BasicRouter, receiver: string): void {
  if (typeof router?.beforeEach !== 'function') reject(`${receiver} takes the router from createRouter() first.`)
  // Only vue-router 3 has this method.
  if ('onReady' in router) reject(`${receiver} needs vue-router 4.` + advice('For vue-router 3, see docs/vue.md.'))
}

/** Undefined on a server. */
export const pageUrl = (): string | undefined => (typeof location === 'undefined' ? undefined : location?.href)

/** The router's path for a browser address. Undefined if it lies outside the router. */
export function routerPathOf(router: BasicRouter, url: string): string | undefined {
  const page = pageUrl()
  const base = router.options.history.base || '/'
  return toRouterPath(url, page ? new URL(base, page).href : base)
}
