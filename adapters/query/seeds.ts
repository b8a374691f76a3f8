// A page can hand the cache a former user's data again, as `initialData` or by hydration, since its props outlive the
// change. Such a seed is ignored if a former user's query had that very value, or if its query has been on screen since.
import { isFunction, isObject } from '../../src/base/values'
import type { Connection, Owner } from './connection'
import { blankQueryState, type Query, type QueryOptions } from './tanstack'

export interface Seeds {
  /** Ignores this query's `initialData` for as long as it is observed, as a render may build a new value from old props. */
  distrust(query: Query): void
  stop(): void
}

/** A value such as `[]` or `{ rows: [], total: 0 }` is nobody's, and the page counts on `data` being defined. */
function isEmpty(value: unknown, depth = 3): boolean {
  if (!isObject(value)) return !value
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
  return isPlain && depth > 0 && Object.values(value).every((field) => isEmpty(field, depth - 1))
}

export function watchSeeds(connection: Connection): Seeds {
  const { client } = connection
  const cache = client.getQueryCache()
  const distrusted = new Set<string>()
  const objectOwners = new WeakMap<object, Owner>()
  const primitiveOwners = new Map<string, Owner>()

  /** Notes the present owner for a value that has none, and gives the value's owner. */
  function claim(queryHash: string, value: unknown): Owner {
    const key = isObject(value) ? '' : queryHash + String(value)
    const owner = (isObject(value) ? objectOwners.get(value) : primitiveOwners.get(key)) ?? connection.owner
    if (isObject(value)) objectOwners.set(value, owner)
    else primitiveOwners.set(key, owner)
    return owner
  }

  function isFormerUsers(queryHash: string, value: unknown): boolean {
    if (isEmpty(value)) return false
    const owner = claim(queryHash, value)
    return owner !== connection.owner && !!owner.signInId
  }

  function screen(queryHash: string, value: unknown): unknown {
    if (!connection.isOpen || isEmpty(value)) return value
    return distrusted.has(queryHash) || isFormerUsers(queryHash, value) ? undefined : value
  }

  function screenOptions(options: QueryOptions): QueryOptions {
    const { queryHash, initialData } = options
    if (isFunction(initialData)) return { ...options, initialData: () => screen(queryHash, initialData()) }
    return screen(queryHash, initialData) === initialData ? options : { ...options, initialData: undefined }
  }

  function screenHydrated(query: Query): void {
    if (isFormerUsers(query.queryHash, query.state.data))
      query.setState({ ...blankQueryState(), fetchStatus: query.state.fetchStatus })
  }

  /** A component that is mounted afresh leaves its query and joins it again in one go. */
  async function trustIfLeft(query: Query): Promise<void> {
    await Promise.resolve()
    const present = cache.get(query.queryHash)
    if (present?.getObserversCount()) return
    distrusted.delete(query.queryHash)
    // Older releases give `initialData` only to a query that is new.
    const isFetching = present?.promise && present.state.fetchStatus !== 'idle'
    if (present && present.state.data === undefined && !isFetching) cache.remove(present)
  }

  // Every hook and method gets its options from here.
  const { defaultQueryOptions } = client
  const screened = (options: QueryOptions): QueryOptions => screenOptions(defaultQueryOptions.call(client, options))
  client.defaultQueryOptions = screened

  for (const query of cache.getAll()) screenHydrated(query)
  const unsubscribe = cache.subscribe((event) => {
    if (event.type === 'added' || (event.type === 'updated' && event.action.type === 'setState'))
      screenHydrated(event.query)
    if (event.type === 'observerRemoved' && distrusted.has(event.query.queryHash)) void trustIfLeft(event.query)
  })

  return {
    distrust: ({ queryHash }) => void distrusted.add(queryHash),
    stop() {
      unsubscribe()
      if (client.defaultQueryOptions === screened) client.defaultQueryOptions = defaultQueryOptions
    },
  }
}
