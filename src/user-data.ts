import type { Context } from './context'
import { createLane, type Pending } from './storage-lane'

/** The app's own `userDataKeys`. Their owner is noted beside them, as the session may be kept in another storage. */
export interface UserData {
  clear(): Pending
  /** Clears them if they are another user's. */
  claim(userId: string | undefined): Pending
}

export function createUserData(context: Context): UserData {
  const { platform: { storage }, storageKey, userDataKeys } = context
  const ownerKey = `${storageKey}:owner`
  const lane = createLane(context)
  const remove = (): Pending => [...userDataKeys, ownerKey].map((key) => lane('write', () => storage.removeItem(key))).pop()

  if (!userDataKeys.length) return { clear: () => undefined, claim: () => undefined }
  return {
    clear: remove,
    claim(userId) {
      const mine = userId && JSON.stringify({ userId })
      return lane(
        'read',
        () => storage.getItem(ownerKey),
        (owner) => {
          if (owner && owner !== mine) void remove()
          if (mine) void lane('write', () => storage.setItem(ownerKey, mine))
        },
      )
    },
  }
}
