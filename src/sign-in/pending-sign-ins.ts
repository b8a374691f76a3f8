import { createSignal, type Subscribe } from '../base/signal'
import type { Identity } from './identity'

/** A call of `signIn` whose reply has not come yet. */
export interface PendingSignIn {
  /** It answers a dialog on a signed-in user's page, which must stay as it is. */
  readonly keepsPage: boolean
}

/** The sign-ins that are waiting for their replies. While there is one, no token goes out. */
export interface PendingSignIns {
  add(call: PendingSignIn): void
  list(): PendingSignIn[]
  /** Tells nobody, so that the caller can first make the change that takes their place. */
  remove(calls: PendingSignIn[]): void
  isAny(): boolean
  /** Whether it is open who the user is. A request that is made now belongs to the sign-in that comes. */
  isUserUnknown(): boolean
  /** The identities under which such requests were made. */
  waitingIdentities(): number[]
  notify(): void
  subscribe: Subscribe
}

export function createPendingSignIns(identity: Pick<Identity, 'current' | 'subscribe'>): PendingSignIns {
  const changes = createSignal()
  let calls: PendingSignIn[] = []
  let identities: number[] = []

  function noteIdentity(): void {
    if (calls.length > 0) identities.push(identity.current())
  }
  identity.subscribe(noteIdentity)

  return {
    add(call) {
      calls = [...calls, call]
      noteIdentity()
      changes.notify()
    },
    list: () => calls,
    remove(removed) {
      calls = calls.filter((call) => !removed.includes(call))
      if (calls.length === 0) identities = []
    },
    isAny: () => calls.length > 0,
    isUserUnknown: () => calls.some((call) => !call.keepsPage),
    waitingIdentities: () => identities,
    notify: changes.notify,
    subscribe: changes.subscribe,
  }
}
