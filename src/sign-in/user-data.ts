// The app's own `userDataKeys`. Their owner is noted beside them, as the session may be kept in another storage.
import { callStorage } from '../store/storage-lane'
import type { Core } from '../types/core'

const ownerKey = (core: Core): string => `${core.storageKey}:owner`

export function clearUserData(core: Core): void {
  if (!core.userDataKeys.length) return
  for (const key of [...core.userDataKeys, ownerKey(core)])
    void callStorage(core, 'write', () => core.platform.storage.removeItem(key))
}

/** Clears them if they are another user's. */
export function claimUserData(core: Core, userId: string | undefined): void {
  const { storage } = core.platform
  const mine = JSON.stringify({ userId })
  if (!core.userDataKeys.length) return
  void callStorage(
    core,
    'read',
    () => storage.getItem(ownerKey(core)),
    (owner) => {
      if (owner && owner !== mine) clearUserData(core)
      if (userId) void callStorage(core, 'write', () => storage.setItem(ownerKey(core), mine))
    },
  )
}
