import { reachOf, type RouterLink } from '../../src/base/internals'
import type { Session } from '../../src/types/session'
import type { AppRouter } from './app-router'

/** What `connectRouter` leaves on a session. */
export interface Connection extends RouterLink {
  router: AppRouter
  /** A guard has let the user in. The page is reloaded if a change of roles makes `isStillAllowed` false. */
  noteAdmission(isStillAllowed: () => boolean): void
  /** Leaves the open page as it is when the session runs out by itself. Gives the function that undoes it. */
  keepOnExpiry(): () => void
  /** How often one user has taken the open page over from another. Undefined while it still has the first one's data. */
  ownerCount(): number | undefined
  /** Resolves when the router has dealt with the session's last change, and is idle. */
  whenSettled(): Promise<void>
  stop(): void
}

export const connectionOf = (session: Session): Connection | undefined =>
  reachOf(session)?.connected?.router as Connection | undefined
