import { useContext, useMemo } from 'react'
import { reject } from '../../src/access/check-input'
import { permits } from '../../src/access/decide'
import type { Session, SessionState } from '../../src/types/session'
import { AuthContext } from './auth-provider'
import { checkReact, useSyncExternalStore } from './external-store'
import type { Need, RegisteredUser } from './register'
import { useSessionValue } from './use-session-value'

export interface Auth<User = RegisteredUser> extends SessionState<User>, Pick<Session<User>, 'signIn' | 'signOut'> {
  /** False until someone is signed in. */
  can(requirement: Need): boolean
  session: Session<User>
}

type ByStatus<User> =
  | {
      status: 'signedIn'
      /** If a sign-in may have no user yet, put `undefined` in your `User` type. */
      user: User
      /** Changes with each sign-in, and stays through its refreshes. It is '' on a server and while hydrating. */
      signInId: string
    }
  | { status: 'loading' | 'signedOut'; signInId: undefined }

/** The session's state, with `can`, `signIn` and `signOut`. The same object until the state changes. */
export function useAuth<User = RegisteredUser>(): Auth<User> & ByStatus<User> {
  checkReact()
  const context = useContext(AuthContext)
  if (!context) reject('useAuth(), <Can> and <RequireAuth> need an <AuthProvider session={session}> above them.')
  const session = context.session as Session<User>
  const state = useSyncExternalStore(
    session.subscribe,
    session.getState,
    () => context.serverState as SessionState<User>,
  )
  const signInId = useSessionValue(session, () => session.getSignInId?.() ?? '', '')
  return useMemo(() => {
    const auth: Auth<User> = {
      ...state,
      can: (need) => permits(state, need),
      signIn: session.signIn,
      signOut: session.signOut,
      session,
    }
    return { ...auth, signInId: state.status === 'signedIn' ? signInId : undefined } as Auth<User> & ByStatus<User>
  }, [session, state, signInId])
}
