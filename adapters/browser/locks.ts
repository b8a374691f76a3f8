import type { Tabs } from '../../src/types/platform'

/** Frees a lock. */
type Release = () => void

/** A lease that ends this much later than a new one would was taken before the clock was set back. */
const CLOCK_SLACK_MS = 600_000

function tryWebLock(name: string): Promise<Release | undefined> {
  return new Promise((resolve, reject) => {
    function onAnswer(lock: Lock | null): Promise<void> | void {
      if (!lock) return resolve(undefined)
      // The browser holds the lock until this promise settles.
      return new Promise((release) => resolve(release))
    }
    navigator.locks.request(name, { ifAvailable: true }, onAnswer).catch(reject)
  })
}

/**
 * Leases are names, keyed by when they lapse, and a unique index refuses a name that is taken. So a transaction needs no
 * callback halfway, where a frozen tab would block the rest, and one range sweeps up all that dead tabs have left.
 */
async function tryLease(name: string, leaseMs: number): Promise<Release | undefined> {
  const opening = indexedDB.open('tokenlatch-leases')
  opening.onupgradeneeded = () => opening.result.createObjectStore('leases').createIndex('name', '', { unique: true })
  await new Promise((resolve) => {
    opening.onsuccess = resolve
    opening.onerror = resolve
  })
  const database = opening.result
  const openLeases = (): IDBObjectStore => database.transaction('leases', 'readwrite').objectStore('leases')

  const now = Date.now()
  const key = [now + leaseMs, name]
  const leases = openLeases()
  const { transaction } = leases
  leases.delete(IDBKeyRange.upperBound([now]))
  leases.delete(IDBKeyRange.lowerBound([now + leaseMs + CLOCK_SLACK_MS]))
  const adding = leases.add(name, key)
  transaction.commit?.()
  await new Promise((resolve) => {
    transaction.oncomplete = resolve
    transaction.onabort = resolve
  })

  // The connection stays open for this, because a page that is being left has no time to open another.
  function release(): void {
    try {
      openLeases().delete(key).transaction?.commit()
    } catch {
      // The site's data was cleared, lease and all. Or there is no `commit`, and the transaction ends by itself.
    }
    database.close()
  }
  const isTaken = adding.error?.name === 'ConstraintError'
  if (!isTaken) return release
  database.close()
  return undefined
}

const releaseNothing: Release = () => undefined

/** Plain http has no Web Locks. With no IndexedDB either, a refresh without a lock is better than none. */
export const tryLock: Tabs['tryLock'] = (name, leaseMs) =>
  tryWebLock(name)
    .catch(() => tryLease(name, leaseMs))
    .catch(() => releaseNothing)
