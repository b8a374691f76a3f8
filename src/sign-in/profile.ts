import { AuthError, misuse } from '../base/errors'
import { isProfile } from '../http/grant'
import { withProfile } from '../store/record'
import { whenDone } from '../store/storage-lane'
import { commit } from '../store/store'
import { sync } from '../store/tab-turn'
import type { Profile } from '../types/backend'
import type { Core, Pending } from '../types/core'

export function setProfile(core: Core, profile: Profile): Pending {
  if (!isProfile(profile) || !Object.keys(profile).every((key) => /^(user|roles|permissions)$/.test(key))) {
    throw misuse('setProfile takes { user, roles: string[], permissions: string[] }.')
  }
  const { era } = core
  // Another tab may have signed out, or in as someone else, and this one not have heard yet.
  return whenDone(sync(core), () => {
    if (!core.live || era !== core.era || core.isDisposed)
      throw new AuthError(core.live ? 'SESSION_CHANGED' : 'AUTH_INVALID')
    return commit(core, withProfile(core.live, profile))
  })
}
