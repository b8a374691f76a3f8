import { createContext, createElement, useMemo, useState, type ReactElement, type ReactNode } from 'react'
import { LOADING } from '../../src/access/loading-state'
import type { Session, SessionState } from '../../src/types/session'
import { checkSession } from '../check-session'
import { checkReact } from './external-store'

export const AuthContext = /* @__PURE__ */ createContext<{ session: Session; serverState: SessionState } | undefined>(
  undefined,
)

interface AuthProviderProps<User> {
  session: Session<User>
  /** What a server renders and the browser hydrates. Read once. Default: 'loading'. */
  serverState?: SessionState<User>
  children?: ReactNode
}

/** Gives the session to `useAuth`, `Can` and `RequireAuth`. It never disposes of the session. */
export function AuthProvider<User>({ session, serverState, children }: AuthProviderProps<User>): ReactElement {
  checkReact()
  checkSession(session, '<AuthProvider session>', 'binding')
  // The context never changes with the state: that would make React drop server HTML that has yet to hydrate.
  const [firstServerState] = useState(serverState ?? LOADING)
  const value = useMemo(() => ({ session, serverState: firstServerState }), [session, firstServerState])
  return createElement(AuthContext.Provider, { value }, children)
}
