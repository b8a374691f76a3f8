import { useMemo } from 'react'
import type { Session, SessionState } from '../../src/types/session'
import { useSyncExternalStore } from './external-store'

interface Store {
  subscribe(notify: () => void): () => void
  read(): SessionState | undefined
}

function watchExpiry(session: Session): Store {
  let lastSignedIn: SessionState | undefined
  let expired: SessionState | undefined
  return {
    read: () => expired,
    subscribe(notify) {
      function remember(state: SessionState): void {
        if (state.status !== 'signedIn') return
        lastSignedIn = state
        expired = undefined
        notify()
      }
      remember(session.getState())
      const stops = [
        session.subscribe(remember),
        session.on('signedOut', ({ why }) => {
          expired = why === 'expired' ? lastSignedIn : undefined
          notify()
        }),
      ]
      return () => stops.forEach((stop) => stop())
    },
  }
}

/**
 * The last signed-in state, if the session ran out by itself while this component was mounted. It is an external store
 * so that it changes in the same render as the session's state; `useState` would follow one render late.
 */
export function useExpiredState(session: Session): SessionState | undefined {
  const store = useMemo(() => watchExpiry(session), [session])
  return useSyncExternalStore(store.subscribe, store.read, store.read)
}
