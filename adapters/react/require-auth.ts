import { createElement, Fragment, useContext, useEffect, useMemo, type ReactElement, type ReactNode } from 'react'
import { decide, noReturnAddress } from '../../src/access/decide'
import { countOwners } from '../../src/access/owner'
import { connectionOf } from '../routing/find-connection'
import { AuthContext } from './auth-provider'
import type { Need } from './register'
import { useAuth, type Auth } from './use-auth'
import { useExpiredState } from './use-expired-state'
import { useHasSettled } from './use-has-settled'
import { useKnownProps } from './use-known-props'
import { useSessionValue } from './use-session-value'

interface RequireAuthProps {
  /** Roles or permissions needed besides a sign-in. */
  need?: Need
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

/** After a sign-out on purpose the app may navigate first, and this page is no return address. */
function useTripToLogin(auth: Auth<unknown>, isLeaving: boolean): void {
  const { session } = auth
  const signOut = useContext(AuthContext)?.signOut
  const isSignOut = useMemo(() => isLeaving && !!signOut?.isFresh, [isLeaving, signOut])
  const hasSettled = useHasSettled(session, isSignOut)
  const isDue = isSignOut ? hasSettled : isLeaving
  useEffect(() => {
    // While hydrating, the state on screen is the server's, and the user may well be signed in.
    if (!isDue || session.getState().status !== 'signedOut') return
    if (isSignOut) session.requireLogin(noReturnAddress(session))
    else session.requireLogin()
  }, [isDue, isSignOut, session, auth])
}

/**
 * Shows its children to a signed-in user, and sends a guest to the login page once the session has loaded. The children
 * start afresh for another user.
 */
export function RequireAuth(props: RequireAuthProps): ReactElement {
  const { need, loading, fallback, forbidden, keepOnExpiry, children } = props
  const auth = useAuth()
  useKnownProps('<RequireAuth>', props, ['need', 'loading', 'fallback', 'forbidden', 'keepOnExpiry', 'children'])
  const { session } = auth
  const expiredState = useExpiredState(session)
  const decision = decide(keepOnExpiry && expiredState ? expiredState : auth, need)
  const isLeaving = decision === 'login' && auth.status === 'signedOut' && fallback === undefined
  useTripToLogin(auth, isLeaving)
  useEffect(() => (keepOnExpiry ? connectionOf(session)?.keepOnExpiry() : undefined), [session, keepOnExpiry])
  const readOwner = useMemo(() => countOwners(session), [session])
  const owner = useSessionValue(session, readOwner, 0)

  const view = decision === 'login' && (isLeaving || auth.status === 'loading') ? 'loading' : decision
  const views = { allow: children, login: fallback, forbidden, loading }
  return createElement(Fragment, { key: `${view} ${owner}` }, views[view])
}
