import { merge } from '../base/values'
import type { Expiry } from './expiry'
import { beganAt, type MaybeRecord, type SessionRecord } from './record'

/**
 * Storage has no compare-and-swap, so a slow tab can write over newer news. This part remembers which sign-ins this
 * tab has seen come and go, and decides from that which of two records stands.
 */
export interface Reconciler {
  /** Anything but `stored` itself must be written back. Ties go to `stored`, so that tabs never write back and forth. */
  choose(mine: MaybeRecord, stored: MaybeRecord): MaybeRecord
  noteRecord(change: { before: MaybeRecord; after: MaybeRecord; remote: boolean }): void
  noteMarker(change: { marker: MaybeRecord; remote: boolean }): void
  /** A time for a new sign-in or sign-out that is later than every known one, even if the clock was set back. */
  nextStartTime(): number
}

export function createReconciler(expiry: Pick<Expiry, 'isOver'>): Reconciler {
  /** The sign-ins that this tab signed out of or saw replaced, and its own sign-out markers. */
  const closedIds = new Set<string>()
  let latestMarker: MaybeRecord
  let latestStartTime = 0

  function isClosed(stored: SessionRecord): boolean {
    if (closedIds.has(stored.id)) return true
    // A tab that had not yet heard of this one's sign-out may have restored the sign-in from the cookie, under a new id.
    return !!latestMarker && closedIds.has(latestMarker.id) && beganAt(stored) < beganAt(latestMarker)
  }

  /** Of two records of one sign-in. A refusal outranks the token it refused; an expiry, only a token that has expired. */
  function outranks(one: SessionRecord, other: SessionRecord): boolean {
    if (one.gen !== other.gen) return one.gen > other.gen
    if (other.ended) return !one.ended && other.ended === 'expired' && !expiry.isOver(one)
    if (one.ended) return !outranks(other, one)
    const time = one.receivedAt === other.receivedAt ? 'expiresAt' : 'receivedAt'
    return (one[time] as number) > (other[time] as number)
  }

  /** The newer token with the newer profile. */
  function combine(mine: SessionRecord, stored: SessionRecord): SessionRecord {
    const [winner, loser] = outranks(mine, stored) ? [mine, stored] : [stored, mine]
    const hasNewerProfile = (loser.rev ?? 0) > (winner.rev ?? 0)
    return hasNewerProfile && !winner.ended ? merge(winner, { profile: loser.profile, rev: loser.rev }) : winner
  }

  return {
    choose(mine, stored) {
      if (!stored) return undefined
      if (!mine) return isClosed(stored) ? undefined : stored
      if (mine.id === stored.id) return combine(mine, stored)
      const isOutdated = (isClosed(stored) || stored.ended) && beganAt(mine) > beganAt(stored)
      return isOutdated ? mine : stored
    },

    noteRecord({ before, after, remote }) {
      latestStartTime = Math.max(latestStartTime, beganAt(after))
      if (!before || before.id === after?.id) return
      // A tab that finds storage cleared cannot tell why, so it removes nothing that turns up: it might hit the next sign-in.
      if (remote && !after) closedIds.clear()
      else closedIds.add(before.id)
    },

    noteMarker({ marker, remote }) {
      latestMarker = marker
      if (remote) latestStartTime = Math.max(latestStartTime, beganAt(marker))
      else if (marker?.ended) closedIds.add(marker.id)
    },

    nextStartTime() {
      latestStartTime = Math.max(Date.now(), latestStartTime + 1)
      return latestStartTime
    },
  }
}
