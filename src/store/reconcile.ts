import { beganAt, type SessionRecord } from './record'
import { isOver } from './stamps'
import type { Core } from '../types/core'
import { merge } from '../base/values'

/** Of two records of one sign-in. A refusal outranks the token it refused; an expiry, only a token that has expired. */
function outranks(core: Core, one: SessionRecord, other: SessionRecord): boolean {
  if (one.gen !== other.gen) return one.gen > other.gen
  if (other.ended) return !one.ended && other.ended === 'expired' && !isOver(core, one)
  if (one.ended) return !outranks(core, other, one)
  const stamp = one.receivedAt === other.receivedAt ? 'expiresAt' : 'receivedAt'
  return (one[stamp] as number) > (other[stamp] as number)
}

/**
 * Storage has no compare-and-swap, so a slow tab can write over newer news. Given what was found stored, this gives
 * what should stand. Anything but `stored` itself must be written back. Ties go to `stored`, so that tabs never write
 * back and forth.
 */
export function reconcile(core: Core, stored: SessionRecord | undefined): SessionRecord | undefined {
  const { record: mine, marker, closedIds } = core
  if (!stored) return stored
  // A tab that had not yet heard of this one's sign-out may have restored the sign-in from the cookie, under a new id.
  const isClosed = closedIds.has(stored.id) || (marker && closedIds.has(marker.id) && beganAt(stored) < beganAt(marker))
  if (!mine) return isClosed ? mine : stored
  if (mine.id !== stored.id) return (isClosed || stored.ended) && beganAt(mine) > beganAt(stored) ? mine : stored

  const [winner, { profile, rev = 0 }] = outranks(core, mine, stored) ? [mine, stored] : [stored, mine]
  return !winner.ended && rev > (winner.rev || 0) ? merge(winner, { profile, rev }) : winner
}
