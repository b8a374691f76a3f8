import { useEffect, useState } from 'react'
import type { Session } from '../../src/types/session'

export interface SignOut {
  /** True from a sign-out on purpose until React has rendered it. */
  isFresh: boolean
}

/** For `RequireAuth`, which that very render may mount, too late to hear the event. The object never changes. */
export function useSignOut(session: Session): SignOut {
  const [signOut] = useState<SignOut>({ isFresh: false })
  const [count, setCount] = useState(0)
  useEffect(
    () =>
      session.on?.('signedOut', ({ why }) => {
        signOut.isFresh = why === 'signOut'
        setCount((last) => last + 1)
      }),
    [session, signOut],
  )
  useEffect(() => {
    signOut.isFresh = false
  }, [signOut, count])
  return signOut
}
