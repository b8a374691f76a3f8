import { isPast } from '../base/timers'
import type { Backend } from '../types/backend'
import type { Platform } from '../types/platform'
import type { SessionRecord } from './record'

/** What a record's expiry times mean at this moment. */
export interface Expiry {
  canRefresh(record: SessionRecord): boolean
  /** When the last of its credentials expires. Infinity where that is unknown. */
  endOf(record: SessionRecord): number
  isOver(record: SessionRecord): boolean
  /** Whether its access token is within `refreshAheadMs` of expiry. */
  isDueForRefresh(record: SessionRecord): boolean
  /** What marks a sign-in with `remember: false`. */
  runId(): string
  /** Whether it was signed in with `remember: false`, before the browser closed. */
  isForgotten(record: SessionRecord): boolean
}

interface Parts {
  platform: Pick<Platform, 'runId'>
  backend: Pick<Backend, 'refresh' | 'cookie'>
  /** Whether the record is kept in the platform's storage, and not in one of the app's choosing. */
  usesPlatformStorage: boolean
  refreshAheadMs: number
}

export function createExpiry({ platform, backend, usesPlatformStorage, refreshAheadMs }: Parts): Expiry {
  function refreshableUntil(record: SessionRecord): number {
    if (!backend.refresh || record.refreshSpent || !(record.refreshToken || backend.cookie)) return 0
    // Tabs that share no storage with this one prolong the cookie unseen.
    if (backend.cookie && !usesPlatformStorage) return Infinity
    return record.refreshExpiresAt || Infinity
  }

  const endOf = (record: SessionRecord): number => Math.max(record.expiresAt || Infinity, refreshableUntil(record))
  const runId = (): string => platform.runId?.() || `${Math.random()}`

  return {
    canRefresh: (record) => !isPast(refreshableUntil(record)),
    endOf,
    isOver: (record) => isPast(endOf(record)),
    isDueForRefresh(record) {
      const expiresAt = Math.min(record.expiresAt ?? Infinity, record.hintAt ?? Infinity)
      const lifetimeMs = expiresAt - (record.receivedAt ?? 0)
      // With more than a fifth of the lifetime, a short-lived token would be due on arrival.
      return isPast(expiresAt - Math.min(refreshAheadMs, lifetimeMs / 5))
    },
    runId,
    isForgotten({ run }) {
      if (!run) return false
      const thisRun = platform.runId?.()
      // A host that cannot tell leaves it to the other tabs.
      return thisRun !== '' && thisRun !== run
    },
  }
}
