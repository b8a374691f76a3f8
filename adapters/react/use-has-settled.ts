import { useEffect, useState } from 'react'
import { reachOf } from '../../src/base/internals'
import type { Session } from '../../src/types/session'
import { connectionOf } from '../routing/find-connection'
import { startTransition } from './external-store'

/**
 * True once the app has had its turn to navigate, as in `await signOut(); navigate('/')`. Routers render in a transition,
 * so a component that this navigation removes is gone before it sees `true`.
 */
export function useHasSettled(session: Session, isWaiting: boolean): boolean {
  const [hasSettled, setHasSettled] = useState(false)
  useEffect(() => {
    if (!isWaiting) return
    let isCurrent = true
    async function wait(): Promise<void> {
      await reachOf(session)?.lastCall()
      await connectionOf(session)?.whenSettled()
      if (isCurrent) startTransition(() => setHasSettled(true))
    }
    void wait()
    return () => {
      isCurrent = false
      setHasSettled(false)
    }
  }, [session, isWaiting])
  return isWaiting && hasSettled
}
