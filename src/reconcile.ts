import { beganAt, type SessionRecord } from './record'
import { endOf, isPast } from './stamps'
import type { Backend } from './types/backend'

/**
 * Storage has no compare-and-swap, so a slow tab can write over newer news. Given what this tab holds and what it
 * found stored, this gives what should stand. Anything but `stored` itself must be written back. Ties go to `stored`,
 * so that tabs never write back and forth. `closedIds` are the sign-ins that this tab signed out of or replaced.
 */
export function reconcile(
  mine: SessionRecord | undefined,
  stored: SessionRecord | undefined,
  closedIds: Set<string>,
  backend: Backend,
): SessionRecord | undefined {
  if (!stored) return stored
  if (!mine) return closedIds.has(stored.id) ? mine : stored
  if (mine.id !== stored.id) {
    return (closedIds.has(stored.id) || stored.ended) && beganAt(mine) > beganAt(stored) ? mine : stored
  }

  // A refusal outranks the token it refused. An expiry holds only if the other tab's stamps have passed as well.
  const outranks = (one: SessionRecord, other: SessionRecord): boolean => {
    if (one.gen !== other.gen) return one.gen > other.gen
    if (other.ended) return !one.ended && other.ended === 'expired' && !isPast(endOf(one, backend))
    if (one.ended) return !outranks(other, one)
    return one.receivedAt === other.receivedAt && (one.expiresAt ?? 0) > (other.expiresAt ?? 0)
  }
  const [winner, loser] = outranks(mine, stored) ? [mine, stored] : [stored, mine]
  return !winner.ended && (loser.rev ?? 0) > (winner.rev ?? 0) ? { ...winner, profile: loser.profile, rev: loser.rev } : winner
}
