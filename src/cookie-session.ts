import type { Context } from './context'
import { beganAt, blankRecord, endedRecord, type SessionRecord } from './record'
import { whenDone, type Pending } from './storage-lane'
import { createStore, type Store } from './store'

/**
 * Script can neither see nor delete an HttpOnly cookie, and all tabs send it whether or not they share storage.
 * So a marker in the platform's storage says which sign-in last set it, or that the user has signed out since.
 */
export interface CookieSession {
  /** A stand-in for the sign-in that the refresh cookie may hold, until a refresh tells. */
  pending(): SessionRecord | undefined
  /** The refresh has told. */
  settle(): void
  /** Runs once both records are loaded. */
  launch(): void
  /** Notes a sign-in, or with no record a sign-out. */
  mark(record?: SessionRecord): Pending
  sync(): Pending
  dispose(): void
}

export function createCookieSession(context: Context, store: Store): CookieSession {
  const { platform, backend, storageKey, emit } = context
  const marker = createStore(context, platform.storage, `${storageKey}:cookie`, false)
  let pending: SessionRecord | undefined
  let isLaunched = false

  function follow(): undefined {
    const mark = marker.get()
    const record = store.live()
    // The cookie is no longer this sign-in's: to refresh with it would be to act as someone else.
    if (record && (isLaunched ? mark?.id !== record.id : beganAt(mark) > beganAt(record))) store.hold(undefined, true)
    const isForgotten = mark?.ended || (mark?.run && mark.run !== platform.runId?.())
    const mayRestore = backend.cookie === 'refresh' && !store.live() && !isForgotten
    pending = mayRestore ? blankRecord(mark?.run, mark, store.get()) : undefined
    emit('wake')
  }

  marker.watch((_, remote) => {
    if (remote && isLaunched && marker.get()) void whenDone(store.sync(), follow)
  })
  store.watch(() => {
    if (store.live()) pending = undefined
  })

  return {
    pending: () => pending,
    settle: () => (pending = undefined),
    launch() {
      follow()
      isLaunched = true
    },
    mark(record) {
      pending = undefined
      return marker.set(
        record
          ? endedRecord(record, undefined)
          : endedRecord(blankRecord(undefined, marker.get(), store.get()), 'signOut'),
      )
    },
    sync: marker.sync,
    dispose: marker.dispose,
  }
}
