import { isRecent } from '../base/timers'
import type { Identity } from '../sign-in/identity'
import type { SignIn } from '../sign-in/sign-in'
import type { MaybeRecord } from '../store/record'

/**
 * The routes that refuse even a fresh token, so that polling them starts no more refreshes. They stay listed until this
 * tab next has a reason to refresh: two such routes, or two tabs, would otherwise set each other off for ever.
 */
export interface FailingRoutes {
  add(url: string): void
  has(url: string): boolean
}

interface Parts {
  identity: Pick<Identity, 'subscribe'>
  signIn: Pick<SignIn, 'lastRenewed'>
}

const LISTED_FOR_MS = 30_000

export function createFailingRoutes({ identity, signIn }: Parts): FailingRoutes {
  const refusedAt = new Map<string, number>()
  let refusedToken: MaybeRecord

  identity.subscribe(() => {
    refusedAt.clear()
    refusedToken = undefined
  })

  return {
    add(url) {
      for (const [route, time] of refusedAt) {
        if (!isRecent(time, LISTED_FOR_MS)) refusedAt.delete(route)
      }
      refusedAt.set(url, Date.now())
      refusedToken = signIn.lastRenewed()
    },
    has: (url) => refusedToken === signIn.lastRenewed() && isRecent(refusedAt.get(url), LISTED_FOR_MS),
  }
}
