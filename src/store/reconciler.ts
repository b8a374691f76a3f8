import type { Expiry } from './expiry'
import { beganAt, type MaybeRecord, type SessionRecord } from './record'
import { createRecordMerger } from './record-merger'
import { isLeftOverFromBefore, mayHaveBegunBefore, surelyBeganBefore } from './start-order'

/**
 * Storage has no compare-and-swap, so a slow tab can write over newer news. This part remembers which sign-ins this
 * tab has seen come and go, and decides from that which of two records stands.
 */
export interface Reconciler {
  /** Anything but `stored` itself must be written back. Ties go to `stored`, so that tabs never write back and forth. */
  choose(mine: MaybeRecord, stored: MaybeRecord, storedBefore?: MaybeRecord): MaybeRecord
  /** Whether this tab itself signed out of that sign-in, or saw it replaced. */
  hasClosed(record: SessionRecord): boolean
  /** A record that this tab or another could not store. It counts once storage shows that sign-in to be this tab's. */
  noteUnstored(record: SessionRecord): void
  noteRecord(change: { before: MaybeRecord; after: MaybeRecord; remote: boolean }): void
  noteMarker(change: { marker: MaybeRecord; remote: boolean }): void
  /** Later sign-ins and sign-outs are dated after this time. */
  noteTime(time: number): void
  /** A time for a new sign-in or sign-out that is later than every known one, even if the clock was set back. */
  nextStartTime(): number
}

/** A refresh that sets a session cookie is ordered against later sign-ins, as they compete for that cookie. */
const cookieSetAt = (record: MaybeRecord): number => (record?.accessToken ? 0 : (record?.receivedAt ?? 0))

/** How often a tab writes over a sign-in that began no earlier than its own. */
const MAX_OVERWRITES = 3

export function createReconciler(expiry: Pick<Expiry, 'isOver'>): Reconciler {
  const { outranks, combine } = createRecordMerger(expiry)
  const closedHere = new Set<string>()
  const seenReplaced = new Set<string>()
  const unstoredRecords = new Map<string, SessionRecord>()
  const overwrites = new Map<string, number>()
  /** What this tab held when another removed or replaced it. A slow tab may yet bring back an older copy. */
  let lastLost: MaybeRecord
  let latestMarker: MaybeRecord
  let ownSignOutMarker: MaybeRecord
  let latestStartTime = 0

  /** A tab that had not yet heard of a sign-out may have restored the sign-in from the cookie, under a new id. */
  const isEndedBy = (marker: MaybeRecord, record: SessionRecord): boolean =>
    !!marker?.ended && surelyBeganBefore(record, marker)

  const hasClosed = (record: SessionRecord): boolean =>
    closedHere.has(record.id) || seenReplaced.has(record.id) || isEndedBy(ownSignOutMarker, record)

  /** The cookie has been ended since, or is another user's. */
  const hasLostCookie = (record: SessionRecord): boolean =>
    !!latestMarker &&
    surelyBeganBefore(record, latestMarker) &&
    (!!latestMarker.ended || latestMarker.userId !== record.userId)

  const isClosed = (record: SessionRecord): boolean => hasClosed(record) || hasLostCookie(record)

  /** With no token of its own, a record is worth only what the cookie is, whatever a slow tab has written since. */
  const ownsSessionCookie = (record: SessionRecord): boolean => !record.accessToken && latestMarker?.id === record.id

  /**
   * Whether to write over a stored sign-in that is over. Unless the start times agree, another tab may insist on that
   * one in the same way, so this tab gives in after a few tries.
   */
  function insistsOn(mine: SessionRecord, stored: SessionRecord): boolean {
    if (beganAt(stored) < beganAt(mine)) return true
    if (!closedHere.has(stored.id) && !mayHaveBegunBefore(stored, mine)) return false
    const count = (overwrites.get(stored.id) ?? 0) + 1
    overwrites.set(stored.id, count)
    return count <= MAX_OVERWRITES
  }

  function noteTime(time: number): void {
    latestStartTime = Math.max(latestStartTime, time)
  }

  function withUnstored(record: SessionRecord): SessionRecord {
    const unstored = unstoredRecords.get(record.id)
    return unstored ? combine(unstored, record) : record
  }

  return {
    choose(mine, found, storedBefore) {
      if (!found) return undefined
      const stored = withUnstored(lastLost?.id === found.id ? combine(lastLost, found) : found)
      if (!mine) return isClosed(stored) ? undefined : stored
      if (mine.id === stored.id) {
        const next = combine(mine, stored)
        // A remembered copy may have expired while the stored one has not. Its tab would write that back without end.
        return next.ended === 'expired' && outranks(found, next) ? found : next
      }
      // Storage never had this tab's sign-in, so the one that has ended there did not take its place.
      if (stored.ended && !mine.ended && storedBefore?.id !== mine.id) return mine
      if (ownsSessionCookie(mine) && surelyBeganBefore(stored, mine)) return mine
      if (!latestMarker && storedBefore?.id === mine.id && isLeftOverFromBefore(stored, mine)) return mine
      const isOver = isClosed(stored) || stored.ended
      return isOver && insistsOn(mine, stored) ? mine : stored
    },

    hasClosed,

    noteUnstored(record) {
      noteTime(beganAt(record))
      unstoredRecords.set(record.id, withUnstored(record))
    },

    noteRecord({ before, after, remote }) {
      noteTime(Math.max(beganAt(after), cookieSetAt(after)))
      // The next sign-in, or a sign-out here, also ends what another tab has just removed, in case that comes back.
      if (!before && lastLost && lastLost.id !== after?.id) {
        if (!remote) closedHere.add(lastLost.id)
        else if (after) seenReplaced.add(lastLost.id)
      }
      if (!remote || lastLost?.id === after?.id) lastLost = undefined
      if (!before || before.id === after?.id) return
      if (remote) lastLost = before
      // A sign-in that has lost to an earlier one will be back, perhaps with older tokens.
      if (remote && after && beganAt(after) <= beganAt(before)) unstoredRecords.set(before.id, before)
      else unstoredRecords.delete(before.id)
      if (!remote) closedHere.add(before.id)
      else if (after) seenReplaced.add(before.id)
      // A tab that finds storage cleared cannot tell why. It leaves what turns up next to the tab that can.
      else seenReplaced.clear()
    },

    noteMarker({ marker, remote }) {
      latestMarker = marker
      noteTime(beganAt(marker))
      if (!marker || (marker.ended && !remote)) ownSignOutMarker = marker
    },

    noteTime,

    nextStartTime() {
      latestStartTime = Math.max(Date.now(), latestStartTime + 1)
      return latestStartTime
    },
  }
}
