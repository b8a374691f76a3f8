import { useCallback } from 'react'
import { watchSignIns } from '../../src/access/owner'
import type { Session } from '../../src/types/session'
import { useSyncExternalStore } from './external-store'

/** A value that is read again at each render, and when a sign-in begins or ends. `onServer` also serves while hydrating. */
export function useSessionValue<Value>(session: Session, read: () => Value, onServer: Value): Value {
  const subscribe = useCallback((notify: () => void) => watchSignIns(session, notify), [session])
  return useSyncExternalStore(subscribe, read, () => onServer)
}
