// At a change of user every query leaves the cache, and its observers move to a new one. A reset would not do: it goes
// back to `initialData`. A late answer reaches only the old query, which nobody reads.
import { AuthError } from '../../src/base/errors'
import { noop } from '../../src/base/values'
import { withoutFutileRetries, type Connection, type Owner } from './connection'
import { watchSeeds } from './seeds'
import { adaptOptions, blankQueryState, type Query, type QueryObserver } from './tanstack'
import { withoutLoginForNow } from './without-login'

export interface Queries {
  replaceAll(former: Owner): void
  /** Once a former user's callback has ended, replaces the queries that were written to while it ran. */
  undoWritesDuring(callback: PromiseLike<unknown>): void
  stop(): void
}

/** TanStack Query's own default, which it applies where no option can read it. */
const defaultRetries = (): number => (typeof window === 'undefined' || 'Deno' in globalThis ? 0 : 3)

export function watchQueries(connection: Connection): Queries {
  const { client } = connection
  const cache = client.getQueryCache()
  const seeds = watchSeeds(connection)
  /** It holds the observers of a query that the app has removed too, as they still show its data. */
  const observers = new Set<QueryObserver>()
  /** Queries that observers were moved to, and that have not been fetched since. */
  const due = new WeakSet<Query>()

  function watch(query: Query): void {
    query.observers?.forEach((observer) => observers.add(observer))
    adaptOptions(query, (options) => ({
      ...options,
      retry: withoutFutileRetries(connection, options.retry ?? defaultRetries()),
    }))

    const fetch = query.fetch.bind(query)
    query.fetch = (...args) => {
      const { owner } = connection
      if (due.delete(query) && !owner.signInId) withoutLoginForNow(connection.session)
      // A loader that awaits the query would otherwise get a CancelledError.
      return fetch(...args).catch((error: unknown) => {
        if (owner === connection.owner) throw error
        if (owner.signInId) throw new AuthError('SESSION_CHANGED')
        // A guest's request may be the very one that has led to the sign-in, as with `reauthenticate`.
        return cache.build(client, query.options).fetch(query.options)
      })
    }
  }

  /** `keepPreviousData` reads the last query that had data, even one that has long left the cache. */
  function forgetPrevious(_data: unknown, previous: Query | undefined): undefined {
    if (previous && cache.get(previous.queryHash) !== previous) previous.state = blankQueryState()
    return undefined
  }

  /** Moves an observer to a new query, and starts no request. */
  function move(observer: QueryObserver): void {
    const options = client.defaultQueryOptions(observer.options)
    observer.setOptions({ ...options, enabled: false, placeholderData: forgetPrevious })
    observer.options = options
    const query = observer.getCurrentQuery()
    query.setOptions(options)
    if (!query.isActive()) return
    due.add(query)
    // A page that tests `isLoading` must not take the wait for the refetch for an answer.
    query.setState({ fetchStatus: 'fetching' })
  }

  function refetch(query: Query): void {
    if (!due.has(query) || cache.get(query.queryHash) !== query) return
    if (query.isActive()) query.fetch().catch(noop)
    else query.setState({ fetchStatus: 'idle' })
    due.delete(query)
  }

  function replace(queries: Set<Query>): void {
    const moving = [...observers].filter((observer) => queries.has(observer.getCurrentQuery()))
    for (const query of queries) {
      cache.remove(query)
      query.state = blankQueryState()
    }
    moving.forEach(move)
    // By the next task the page has rendered for the new user, so that its keys and `enabled` options are theirs.
    const moved = new Set(moving.map((observer) => observer.getCurrentQuery()))
    setTimeout(() => moved.forEach(refetch))
  }

  cache.getAll().forEach(watch)
  const unsubscribe = cache.subscribe((event) => {
    if (event.type === 'added') watch(event.query)
    if (event.type === 'observerAdded') observers.add(event.observer)
    if (event.type === 'observerRemoved') observers.delete(event.observer)
  })

  return {
    replaceAll(former) {
      const observed = [...observers].map((observer) => observer.getCurrentQuery())
      if (former.signInId) observed.forEach(seeds.distrust)
      replace(new Set([...cache.getAll(), ...observed]))
    },
    undoWritesDuring(callback) {
      const written = new Set<Query>()
      const stopNoting = cache.subscribe((event) => {
        if (event.type === 'updated' && event.action.manual) written.add(event.query)
      })
      function undo(): void {
        stopNoting()
        if (connection.isOpen && written.size > 0) replace(written)
      }
      callback.then(undo, undo)
    },
    stop() {
      unsubscribe()
      seeds.stop()
    },
  }
}
