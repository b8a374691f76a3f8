import { isRecent } from '../../src/base/timers'
import { tabValue } from './tab-storage'

/**
 * Decides on the trips to the provider that no user asked for. A provider that remembers the user sends them straight
 * back, so such trips can loop, or undo a sign-out.
 */
export interface TripGuard {
  /** Why no trip may start now, if there is a reason. */
  objection(): string | undefined
  noteTrip(): void
  /** Whether the provider must ask for the password again. */
  isAfterSignOut(): boolean
  noteSignOut(): void
  noteSignIn(): void
  noteFailure(): void
}

/** Lists of times. */
interface History {
  trips?: number[]
  failures?: number[]
  isAfterSignOut?: boolean
}

const WINDOW_MS = 60_000
const MAX_TRIPS = 5
/** One more try is worth it: the callback may only have been an old one from the browser's history. */
const MAX_FAILURES = 2

const recent = (times: number[] = []): number[] => times.filter((time) => isRecent(time, WINDOW_MS))

export function createTripGuard(storageKey: string): TripGuard {
  const stored = tabValue<History>(`${storageKey}:oidc-trips`)
  let hasFailedOnThisPage = false

  function update(change: History): void {
    try {
      stored.set({ ...stored.get(), ...change })
    } catch {
      // No trip can start without this storage, and the one that tries says so.
    }
  }

  function objection({ trips, failures }: History = {}): string | undefined {
    if (navigator.userActivation?.isActive) return undefined
    if (hasFailedOnThisPage || recent(failures).length >= MAX_FAILURES) return 'the last login failed.'
    return recent(trips).length >= MAX_TRIPS
      ? 'each new session ends at once. Does the API accept these tokens?'
      : undefined
  }

  return {
    objection: () => objection(stored.get()),
    noteTrip: () => update({ trips: [...recent(stored.get()?.trips), Date.now()] }),
    isAfterSignOut: () => !!stored.get()?.isAfterSignOut,
    noteSignOut: () => update({ isAfterSignOut: true, trips: [] }),
    noteSignIn() {
      hasFailedOnThisPage = false
      update({ isAfterSignOut: false, failures: [] })
    },
    noteFailure() {
      hasFailedOnThisPage = true
      update({ failures: [...recent(stored.get()?.failures), Date.now()] })
    },
  }
}
