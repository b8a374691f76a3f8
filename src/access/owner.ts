// Whose page is on screen. A page that passes to another user starts afresh, and one whose user signs in again is kept.
import { reachOf } from '../base/internals'
import { fieldsOf } from '../base/values'
import { compareUsers, type Who } from '../http/user'
import type { Session } from '../types/session'

export interface Owner extends Who {
  signInId: string
  user: unknown
}

/** Undefined for a guest. */
export function ownerOf(session: Session): Owner | undefined {
  const signInId = session.getSignInId?.()
  return signInId === undefined ? undefined : { ...reachOf(session)?.who(), signInId, user: session.getState().user }
}

/** Where no id decides, the server must have said something of the user, and the very same both times. */
export function isSameUser(one: Owner, other: Owner): boolean {
  if (one.signInId === other.signInId) return true
  const match = compareUsers(one, other)
  if (match !== 'unknown') return match === 'same'
  const hasNoIds = !one.userId && !other.userId
  return (
    hasNoIds && Object.keys(fieldsOf(one.user)).length > 0 && JSON.stringify(one.user) === JSON.stringify(other.user)
  )
}

/** Gives a function that counts how often another user has taken over. Call it after each change of the session. */
export function countOwners(session: Session): () => number {
  let last: Owner | undefined
  let count = 0
  return () => {
    const owner = ownerOf(session)
    if (last && owner && !isSameUser(last, owner)) count += 1
    last = owner ?? last
    return count
  }
}

/** Two users may have equal states, so `subscribe` does not tell of every change of user. */
export function watchSignIns(session: Session, listener: () => void): () => void {
  const stops = [session.on?.('signedIn', listener), session.on?.('signedOut', listener)]
  return () => stops.forEach((stop) => stop?.())
}
