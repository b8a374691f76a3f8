import { AuthError, isAuthError, misuse } from '../base/errors'
import type { Pending } from '../base/pending'
import type { Timers } from '../base/timers'
import type { Url } from '../base/url'
import type { ApiScope } from '../http/api-scope'
import type { MaybeRecord } from '../store/record'
import type { Store } from '../store/store'

/** What a session that handles a request tells any other that the request then passes through. */
interface Claim {
  roots: readonly string[]
  signInId(): string | undefined
  holds(accessToken: string): boolean
  /** Reads storage, and tells whether that has changed who is signed in. */
  catchUp(): Promise<boolean>
}

/** Sessions that share a client. The first to see a request handles it, and the others check that it may. */
export interface Claims {
  readonly own: object
  /** Rejects if the claim is another sign-in's for the same API, as nothing tells whose the request is. */
  check(claim: object, url: Url): Pending
}

interface Parts {
  scope: Pick<ApiScope, 'roots' | 'rootsOver'>
  store: Pick<Store, 'live' | 'marker' | 'isOpen' | 'sync'>
  timers: Pick<Timers, 'isDisposed'>
}

const OUTDATED = 'outdated'

/** The request was not sent: the session that claimed it had not yet heard of what a copy of it had done. */
export const isOutdatedClaim = (error: unknown): boolean => isAuthError(error) && error.reason === OUTDATED

export function createClaims({ scope, store, timers }: Parts): Claims {
  /** Two sign-ins that were made with one token. They stay one, even when only the first is refreshed. */
  let twins: string | undefined

  const signIn = (): MaybeRecord => store.live() ?? store.marker.restorable()

  const own: Claim = {
    roots: scope.roots,
    signInId: () => signIn()?.id,
    holds: (accessToken) => signIn()?.accessToken === accessToken,
    async catchUp() {
      const before = own.signInId()
      await store.sync()
      return own.signInId() !== before
    },
  }

  function isSameSignIn(claim: Claim): boolean {
    const { id, accessToken } = signIn() ?? {}
    if (claim.signInId() === id) return true
    const pair = `${claim.signInId()} ${id}`
    if (accessToken && claim.holds(accessToken)) twins = pair
    return twins === pair
  }

  /** Copies of one session, as after a hot reload, share their storage, so they agree once both have read it. */
  async function checkAgainstStorage(claim: Claim): Promise<void> {
    const [wasBehind] = await Promise.all([claim.catchUp(), store.sync()])
    if (!isSameSignIn(claim)) {
      throw misuse(
        'Two sessions with different sign-ins share one client for one apiUrl. ' +
          'Give each session a client of its own, such as axios.create(), or first detach or dispose of the other.',
      )
    }
    if (wasBehind) throw new AuthError('SESSION_CHANGED', { reason: OUTDATED })
  }

  return {
    own,
    check(given, url) {
      const claim = given as Claim
      const isRival = !timers.isDisposed() && scope.rootsOver(url).some((root) => claim.roots.includes(root))
      if (!isRival || (store.isOpen() && isSameSignIn(claim))) return undefined
      return checkAgainstStorage(claim)
    },
  }
}
