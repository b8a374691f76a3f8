import { createContext, createElement, useMemo, useState, type ReactElement, type ReactNode } from 'react'
import { LOADING } from '../../src/access/loading-state'
import type { Session, SessionState } from '../../src/types/session'
import { checkSession } from '../check-session'
import { unlessPromise } from '../warn'
import { checkReact } from './external-store'
import { RoutedPages } from './routed-pages'
import { useKnownProps } from './use-known-props'
import { useSignOut, type SignOut } from './use-sign-out'

interface Context {
  session: Session
  serverState: SessionState
  signOut: SignOut
}

export const AuthContext = /* @__PURE__ */ createContext<Context | undefined>(undefined)

interface AuthProviderProps<User> {
  session: Session<User>
  /** What a server renders and the browser hydrates. Read once. Default: 'loading'. */
  serverState?: SessionState<User>
  children?: ReactNode
}

/**
 * Gives the session to `useAuth` and the other components, and never disposes of it. With a connected React Router, its children
 * start afresh when one user takes over from another.
 */
export function AuthProvider<User>(props: AuthProviderProps<User>): ReactElement {
  const { session, serverState, children } = props
  checkReact()
  checkSession(session, '<AuthProvider session>', 'binding')
  useKnownProps('<AuthProvider>', props, ['session', 'serverState', 'children'])
  // The context never changes with the state: that would make React drop server HTML that has yet to hydrate.
  const [firstServerState] = useState(() => unlessPromise('serverState', serverState) ?? LOADING)
  const signOut = useSignOut(session)
  const value = useMemo(
    () => ({ session, serverState: firstServerState, signOut }),
    [session, firstServerState, signOut],
  )
  const pages = createElement(RoutedPages, { session, isRoutersOwn: false }, children)
  return createElement(AuthContext.Provider, { value }, pages)
}
