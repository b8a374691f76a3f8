import { isPast } from '../base/timers'
import { merge } from '../base/values'
import { withRefreshTokenOf } from './apply-grant'
import type { Expiry } from './expiry'
import type { SessionRecord } from './record'

/** Settles between two tabs' records of one sign-in. */
export interface RecordMerger {
  /** A refusal outranks the token it refused; an expiry, only a token that has expired. */
  outranks(one: SessionRecord, other: SessionRecord): boolean
  /** The newer tokens with the newer profile. A tie gives `stored` itself. */
  combine(mine: SessionRecord, stored: SessionRecord): SessionRecord
}

const livesLonger = (one: SessionRecord, other: SessionRecord): boolean =>
  (one.refreshExpiresAt ?? Infinity) > (other.refreshExpiresAt ?? Infinity)

/** Generations tie where a tab counted one unseen. The longer life then tells, unless each has a live token of its own. */
function hasLaterRefresh(one: SessionRecord, other: SessionRecord): boolean {
  if (one.gen !== other.gen) return one.gen > other.gen
  const mayGiveWay = other.refreshToken === one.refreshToken || isPast(other.refreshExpiresAt)
  return mayGiveWay && livesLonger(one, other)
}

/** Of two live records of one sign-in, where `winner` outranks `loser`. */
function newerTokens(winner: SessionRecord, loser: SessionRecord): SessionRecord {
  if (winner.setAt !== loser.setAt) {
    // One tab refreshed before it had heard of the other's `setTokens`.
    const [set, other] = (winner.setAt ?? 0) > (loser.setAt ?? 0) ? [winner, loser] : [loser, winner]
    return hasLaterRefresh(other, set) ? withRefreshTokenOf(set, other) : set
  }
  // Two tabs can each refresh with a token that does not rotate, and the one that counted further need not be the later.
  const hasLaterToken = loser.refreshToken === winner.refreshToken && (loser.receivedAt ?? 0) > (winner.receivedAt ?? 0)
  if (!hasLaterToken) return winner
  // The later token may be a renewal by header, which knows nothing of the refresh token's longer life.
  return livesLonger(winner, loser) ? withRefreshTokenOf(loser, winner) : { ...loser, gen: winner.gen }
}

export function createRecordMerger(expiry: Pick<Expiry, 'isOver'>): RecordMerger {
  function outranks(one: SessionRecord, other: SessionRecord): boolean {
    if (other.ended === 'signOut') return false
    if (one.ended === 'signOut') return true
    if (one.gen !== other.gen) return one.gen > other.gen
    if (other.ended) return !one.ended && other.ended === 'expired' && !expiry.isOver(one)
    if (one.ended) return !outranks(other, one)
    const time = one.receivedAt === other.receivedAt ? 'expiresAt' : 'receivedAt'
    return (one[time] as number) > (other[time] as number)
  }

  function combine(mine: SessionRecord, stored: SessionRecord): SessionRecord {
    const [winner, loser] = outranks(mine, stored) ? [mine, stored] : [stored, mine]
    if (winner.ended || loser.ended) return winner
    const tokens = newerTokens(winner, loser)
    const { profile, rev = 0 } = (loser.rev ?? 0) > (winner.rev ?? 0) ? loser : winner
    return rev > (tokens.rev ?? 0) ? merge(tokens, { profile, rev }) : tokens
  }

  return { outranks, combine }
}
