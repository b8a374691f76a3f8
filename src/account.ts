import type { Context } from './context'
import { AuthError, misuse } from './errors'
import { isProfile, toGrant } from './grant'
import { withProfile } from './record'
import type { StepUps } from './step-up'
import { whenDone, type Pending } from './storage-lane'
import type { GateParts } from './token-gate'
import type { Session } from './types/session'

/** The app's own changes to the session. With synchronous storage each takes effect before it returns. */
export function createAccount(
  { backend, timers, refreshTimeoutMs }: Context,
  { store, identity, lifecycle }: GateParts,
  stepUps: StepUps,
  opening: () => Pending,
): Pick<Session, 'signIn' | 'signOut' | 'setProfile'> {
  const { reauthentication } = lifecycle
  return {
    async signIn(reply, { remember } = {}) {
      const grant = toGrant(reply, backend)
      await whenDone(opening(), async () => {
        const answers = reauthentication.isRunning() ? 'reauthenticate' : stepUps.isOpen() ? 'stepUp' : undefined
        reauthentication.overtake('signIn')
        await lifecycle.signIn(grant, { remember, answers })
      })
    },
    signOut: () => timers.within(refreshTimeoutMs, whenDone(opening(), lifecycle.signOut)),
    async setProfile(profile) {
      if (!isProfile(profile) || Object.keys(profile).some((key) => !/^(user|roles|permissions)$/.test(key))) {
        throw misuse('setProfile takes { user, roles, permissions }, the last two being arrays of strings.')
      }
      await whenDone(opening(), () => {
        const era = identity.era()
        // Another tab may have signed out, or in as someone else, and this one not have heard yet.
        return whenDone(store.sync(), () => {
          const record = store.live()
          if (!record || era !== identity.era()) throw new AuthError(record ? 'SESSION_CHANGED' : 'AUTH_INVALID')
          return store.set(withProfile(record, profile))
        })
      })
    },
  }
}
