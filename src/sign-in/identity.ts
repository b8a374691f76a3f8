import { createSignal, type Subscribe } from '../base/signal'
import type { Store } from '../store/store'

/**
 * Who the user is, as a number: one for each sign-in, and one for each time between them. A request belongs to the
 * identity that it started under, and is never sent under another.
 */
export interface Identity {
  current(): number
  /** Starts the identity of the sign-in with this record id, or with no id a guest's. */
  change(recordId?: string): void
  /** Lets the requests that a guest made under `identity` go on under the current one. */
  inviteGuestsOf(identity: number): void
  hasInvitedGuestsOf(identity: number): boolean
  subscribe: Subscribe
}

export function createIdentity(store: Pick<Store, 'marker' | 'repeatPendingReads' | 'subscribe'>): Identity {
  const changes = createSignal()
  const invited = new Set<number>()
  let current = 0
  let currentRecordId: string | undefined

  function change(recordId?: string): void {
    current += 1
    currentRecordId = recordId
    invited.clear()
    store.repeatPendingReads()
    changes.notify()
  }

  store.subscribe((news) => {
    if (news.kind === 'record') {
      // A sign-in that was refused or ran out may yet go on. One that the user has left may not.
      const recordId = news.record?.ended === 'signOut' ? undefined : news.record?.id
      if (news.isDiscovery) currentRecordId = recordId
      else if (recordId !== currentRecordId) change(recordId)
    } else if (news.kind === 'marker' && store.marker.restorable()) {
      // Requests from before another tab's sign-in are a guest's, and must not go on as that user.
      change()
    }
  })

  return {
    current: () => current,
    change,
    inviteGuestsOf: (identity) => void invited.add(identity),
    hasInvitedGuestsOf: (identity) => invited.has(identity),
    subscribe: changes.subscribe,
  }
}
