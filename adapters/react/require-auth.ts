import { createElement, Fragment, useEffect, type ReactElement, type ReactNode } from 'react'
import { decide } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import { useAuth } from './use-auth'
import { useExpiredState } from './use-expired-state'

interface RequireAuthProps {
  /** Roles or permissions needed besides a sign-in. */
  need?: Requirement
  /** Shown while the session loads, and on the way to the login page. */
  loading?: ReactNode
  /** Shown to guests, who are then not sent to the login page. */
  fallback?: ReactNode
  /** Shown to a signed-in user who does not meet `need`. */
  forbidden?: ReactNode
  /** Keeps the children when the session runs out by itself, so that `reauthenticate` can save a form. Default false. */
  keepOnExpiry?: boolean
  children?: ReactNode
}

/** Shows its children to a signed-in user, and sends a guest to the login page once the session has loaded. */
export function RequireAuth({
  need,
  loading,
  fallback,
  forbidden,
  keepOnExpiry,
  children,
}: RequireAuthProps): ReactElement {
  const auth = useAuth()
  const { session } = auth
  const expired = useExpiredState(session)
  const decision = decide(keepOnExpiry && expired ? expired : auth, need)
  const leaving = decision === 'login' && auth.status === 'signedOut' && fallback === undefined
  useEffect(() => {
    // While hydrating, the state on screen is the server's, and the user may well be signed in.
    if (leaving && session.getState().status === 'signedOut') session.requireLogin()
  }, [leaving, session, auth])

  const view = decision === 'login' && (leaving || auth.status === 'loading') ? 'loading' : decision
  return createElement(Fragment, { key: view }, { allow: children, login: fallback, forbidden, loading }[view])
}
