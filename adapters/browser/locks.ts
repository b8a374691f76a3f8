import type { Tabs } from '../../src/types/platform'

type TryLock = Tabs['tryLock']

/** A lease that ends this much later than a new one would was taken before the clock was set back. */
const CLOCK_SLACK_MS = 600_000

const tryWebLock = (name: string): ReturnType<TryLock> =>
  new Promise((resolve, reject) => {
    navigator.locks
      .request(name, { ifAvailable: true }, (lock) => (lock ? new Promise<void>((free) => resolve(free)) : resolve(undefined)))
      .catch(reject)
  })

/**
 * Leases are names, keyed by when they lapse, and a unique index refuses a name that is taken. So a transaction needs no
 * callback halfway, where a frozen tab would block the rest, and one range sweeps up all that dead tabs have left.
 */
const tryLease: TryLock = (name, leaseMs) =>
  new Promise((resolve, reject) => {
    const opening = indexedDB.open('tokenlatch-leases')
    opening.onupgradeneeded = () => opening.result.createObjectStore('leases').createIndex('name', '', { unique: true })
    opening.onerror = reject
    opening.onsuccess = () => {
      const database = opening.result
      const now = Date.now()
      const key = [now + leaseMs, name]
      const change = (work: (leases: IDBObjectStore) => void): void => {
        try {
          const transaction = database.transaction('leases', 'readwrite')
          work(transaction.objectStore('leases'))
          transaction.oncomplete = () => resolve(free)
          transaction.onabort = () => (transaction.error?.name === 'ConstraintError' ? resolve(undefined) : reject())
          transaction.commit?.()
        } catch {
          reject()
        }
      }
      const free = (): void => change((leases) => leases.delete(key))
      change((leases) => {
        leases.delete(IDBKeyRange.upperBound([now]))
        leases.delete(IDBKeyRange.lowerBound([now + leaseMs + CLOCK_SLACK_MS]))
        leases.add(name, key)
      })
    }
  })

/** Plain http has no Web Locks. With no IndexedDB either, a refresh without a lock is better than none. */
export const tryLock: TryLock = (name, leaseMs) =>
  tryWebLock(name)
    .catch(() => tryLease(name, leaseMs))
    .catch(() => () => undefined)
