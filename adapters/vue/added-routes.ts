import { noop } from '../../src/base/values'
import type { Router } from './router'

interface RouteRecord {
  name?: string | symbol
  component?: unknown
  components?: unknown
  redirect?: unknown
  children?: readonly RouteRecord[]
}

/** A record that only lends its path to its children. */
const isGroup = ({ name, component, components, redirect }: RouteRecord): boolean =>
  !(name || component || components || redirect)

/** vue-router keeps no entry for a group, and so leaves its children behind on removal. They can be removed by name. */
function withNamesInGroups(record: RouteRecord, names: (string | symbol)[]): RouteRecord {
  if (!record?.children) return record
  const children = record.children.map((child) => {
    if (!isGroup(record) || isGroup(child)) return withNamesInGroups(child, names)
    const name = child.name || `tokenlatch-${Math.random().toString(36).slice(2)}`
    names.push(name)
    return withNamesInGroups({ ...child, name }, names)
  })
  return { ...record, children }
}

/** An `addRoute` whose routes are removed when `signal` aborts. From then on it adds none. */
export function addRouteUntil(router: Router, signal: AbortSignal): Router['addRoute'] {
  return (first: string | symbol | RouteRecord, second?: RouteRecord) => {
    if (signal.aborted) return noop
    const names: (string | symbol)[] = []
    const removeRecord =
      typeof first === 'object'
        ? router.addRoute(withNamesInGroups(first, names))
        : router.addRoute(first, withNamesInGroups(second as RouteRecord, names))

    function remove(): void {
      signal.removeEventListener('abort', remove)
      removeRecord()
      for (const name of names.splice(0)) if (router.hasRoute(name)) router.removeRoute(name)
    }
    signal.addEventListener('abort', remove)
    return remove
  }
}
