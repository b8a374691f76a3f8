import { isLive } from './record'
import type { Store } from './store'

/** Keeps each request with the sign-in that it started under. */
export interface Identity {
  /** Changes whenever another sign-in, or none, takes the place of the last. */
  era(): number
  /** Starts the era of a sign-in, or of none. After `reauthenticate`, the last era's guests are taken along. */
  begin(id?: string, withGuests?: boolean): void
  /** Whether a request from that era may be sent now. */
  admits(era: number, isGuest: boolean): boolean
}

/** `isSettling` is true while it is not yet known who is signed in: finding out is no change. */
export function createIdentity(store: Store, isSettling: (wasLive: boolean) => boolean): Identity {
  let currentId: string | undefined
  let era = 0
  let guestEra = 0

  function begin(id?: string, withGuests?: boolean): void {
    currentId = id
    guestEra = withGuests ? era : era + 1
    era++
  }

  store.watch((before) => {
    const id = store.get()?.id
    if (isSettling(isLive(before))) currentId = id
    else if (id !== currentId) begin(id)
  })

  return { era: () => era, begin, admits: (from, isGuest) => from === era || (isGuest && from === guestEra) }
}
