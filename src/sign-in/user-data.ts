import type { StorageQueue } from '../store/storage-queue'
import type { KeyValueStorage } from '../types/platform'

/** The app's own `userDataKeys`. Their owner is noted beside them, as the session may be kept in another storage. */
export interface UserData {
  clear(): void
  /** Makes them this user's, and clears them first if they are another's. */
  claim(userId: string | undefined): void
}

interface Parts {
  storage: KeyValueStorage
  storageKey: string
  userDataKeys: string[]
  queue: StorageQueue
}

export function createUserData({ storage, storageKey, userDataKeys, queue }: Parts): UserData {
  const ownerKey = `${storageKey}:owner`
  const write = (call: () => unknown): void => void queue.run({ operation: 'write', call })

  function clear(): void {
    if (userDataKeys.length === 0) return
    for (const key of [...userDataKeys, ownerKey]) write(() => storage.removeItem(key))
  }

  function claim(userId: string | undefined): void {
    if (userDataKeys.length === 0) return
    const claimant = JSON.stringify({ userId })
    void queue.run({
      operation: 'read',
      call: () => storage.getItem(ownerKey),
      onDone(owner) {
        if (owner && owner !== claimant) clear()
        if (userId) write(() => storage.setItem(ownerKey, claimant))
      },
    })
  }

  return { clear, claim }
}
