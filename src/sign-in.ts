import type { Context } from './context'
import type { CookieSession } from './cookie-session'
import { userIdOf } from './grant'
import type { Identity } from './identity'
import { blankRecord, randomId, withGrant } from './record'
import type { Store } from './store'
import type { Grant } from './types/backend'
import type { UserData } from './user-data'

export interface SignInOptions {
  remember?: boolean
  /** Set where the grant answers a prompt. The same user then keeps the sign-in, and waiting requests resume. */
  answers?: 'reauthenticate' | 'stepUp'
  /** The grant is known to be the same user's, even with no `userId`. */
  sameUser?: boolean
}

export type SignIn = (grant: Grant, options: SignInOptions) => Promise<unknown>

export function createSignIn(
  { platform, backend }: Context,
  store: Store,
  identity: Identity,
  userData: UserData,
  cookies: CookieSession | undefined,
): SignIn {
  return (grant, { answers, sameUser, remember = !(answers && store.get()?.run) }) => {
    const before = store.get()
    const userId = userIdOf(grant)
    const run = remember ? undefined : (platform.runId?.() ?? randomId())
    const continued = answers && before?.userId === userId && (userId || sameUser) && before
    const base = continued ? { ...continued, run } : blankRecord(run, before)
    // What `reauthenticate` replaces is dead, refresh token and all.
    if (answers === 'reauthenticate') base.refreshToken = base.refreshExpiresAt = undefined
    const record = withGrant(base, grant, backend)

    if (!continued) identity.begin(record.id, answers === 'reauthenticate')
    return Promise.all([userData.claim(userId), store.set(record), store.get() === record && cookies?.mark(record)])
  }
}
