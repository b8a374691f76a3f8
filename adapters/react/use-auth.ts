import { useContext, useMemo } from 'react'
import { reject } from '../../src/access/check-input'
import { permits } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import type { Session, SessionState } from '../../src/types/session'
import { AuthContext } from './auth-provider'
import { checkReact, useSyncExternalStore } from './external-store'

/** Add `session: typeof session` to this interface, and `useAuth()` knows your `User` type everywhere. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

type RegisteredUser = Register extends { session: Session<infer User> } ? User : unknown

export interface Auth<User = RegisteredUser> extends SessionState<User>, Pick<Session<User>, 'signIn' | 'signOut'> {
  /** False until someone is signed in. */
  can(requirement: Requirement): boolean
  session: Session<User>
}

/** The session's state, with `can`, `signIn` and `signOut`. The same object until the state changes. */
export function useAuth<User = RegisteredUser>(): Auth<User> {
  checkReact()
  const context = useContext(AuthContext)
  if (!context) reject('useAuth(), <Can> and <RequireAuth> need an <AuthProvider session={session}> above them.')
  const session = context.session as Session<User>
  const state = useSyncExternalStore(
    session.subscribe,
    session.getState,
    () => context.serverState as SessionState<User>,
  )
  return useMemo(
    () => ({
      ...state,
      can: (need) => permits(state, need),
      signIn: session.signIn,
      signOut: session.signOut,
      session,
    }),
    [session, state],
  )
}
