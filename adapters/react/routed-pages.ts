import { createElement, Fragment, useCallback, type ReactElement, type ReactNode } from 'react'
import { watchSignIns } from '../../src/access/owner'
import type { Session } from '../../src/types/session'
import { connectionOf } from '../routing/find-connection'
import { useDeferredValue, useSyncExternalStore } from './external-store'

interface Props {
  session: Session
  /** The router has put this component around its pages itself. */
  isRoutersOwn: boolean
  children?: ReactNode
}

/**
 * Makes a connected router's pages afresh when one user takes over from another. It shows nothing until the router has
 * the new user's data: a form that was made before then would start from the last user's.
 */
export function RoutedPages({ session, isRoutersOwn, children }: Props): ReactElement | null {
  const subscribe = useCallback(
    (notify: () => void) =>
      watchSignIns(session, () => {
        notify()
        void connectionOf(session)?.whenSettled().then(notify)
      }),
    [session],
  )
  function readOwner(): number | undefined {
    const connection = connectionOf(session)
    return connection?.router.hidesOwnPages === isRoutersOwn ? connection.ownerCount() : 0
  }
  const owner = useSyncExternalStore(subscribe, readOwner, () => 0)
  // The router renders its new data in a transition, which this must not overtake.
  const isShown = useDeferredValue(owner) === owner && owner !== undefined
  return isShown ? createElement(Fragment, { key: owner }, children) : null
}
