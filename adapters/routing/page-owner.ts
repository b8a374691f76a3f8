// Whose data a router holds. Once another user has signed in, its pages are hidden until it has been reloaded.
import { isSameUser, ownerOf } from '../../src/access/owner'
import type { Session } from '../../src/types/session'

export interface PageOwner {
  /** How often one user has taken over from another. Undefined while the pages must be hidden. */
  count(): number | undefined
  /** Keeps up with a user who is found at launch, or whose profile comes later than the sign-in. */
  follow(): void
  /** The router now holds the data of whoever is signed in, or of nobody. */
  noteReloaded(): void
}

export function createPageOwner(session: Session): PageOwner {
  let owner = ownerOf(session)
  let isReplaced = false
  let count = 0

  /** It looks for itself, as React may ask before any listener of ours has run. */
  function isHidden(): boolean {
    const present = ownerOf(session)
    isReplaced ||= !!owner && !!present && !isSameUser(owner, present)
    return isReplaced
  }

  return {
    count: () => (isHidden() ? undefined : count),
    follow() {
      if (!isHidden() && session.getState().status === 'signedIn') owner = ownerOf(session)
    },
    noteReloaded() {
      if (isHidden()) count += 1
      isReplaced = false
      owner = ownerOf(session)
    },
  }
}
