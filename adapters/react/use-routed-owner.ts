import { useCallback } from 'react'
import { watchSignIns } from '../../src/access/owner'
import type { Session } from '../../src/types/session'
import { connectionOf } from '../routing/find-connection'
import { useDeferredValue, useSyncExternalStore } from './external-store'

/**
 * A key for a connected router's pages, which changes when one user takes over from another. Undefined until the router
 * has the new user's data: a form that was made before then would start from the last user's.
 */
export function useRoutedOwner(session: Session): number | undefined {
  const subscribe = useCallback(
    (notify: () => void) =>
      watchSignIns(session, () => {
        notify()
        void connectionOf(session)?.whenSettled().then(notify)
      }),
    [session],
  )
  function read(): number | undefined {
    const connection = connectionOf(session)
    return connection ? connection.ownerCount() : 0
  }
  const count = useSyncExternalStore(subscribe, read, () => 0)
  // The router renders its new data in a transition, which this must not overtake.
  return useDeferredValue(count) === count ? count : undefined
}
