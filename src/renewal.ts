import type { Context } from './context'
import { isToken } from './grant'
import { versionOf, withGrant, type SessionRecord } from './record'
import { lowerCaseHeaders } from './reply'
import { whenDone } from './storage-lane'
import type { Store } from './store'
import type { Outcome } from './types/exchange'

/** A sliding stamp is written at most this many times in one lifetime. */
const WRITES_PER_LIFETIME = 30

/** Renewals that ride on ordinary replies. They count only where the request carried the current token. */
export interface Renewal {
  /** Adopts a token from the reply's headers. */
  read(carried: SessionRecord | undefined, outcome: Outcome<unknown>): void
  /** Moves a sliding stamp, as the server has moved its own. */
  slide(carried: SessionRecord | undefined): void
}

export function createRenewal({ backend, timers }: Context, store: Store): Renewal {
  let savedAt = 0
  let isSaveDue = false

  const ifCurrent = (carried: SessionRecord | undefined): SessionRecord | undefined =>
    versionOf(carried) === versionOf(store.live()) ? store.live() : undefined

  function save(): undefined {
    savedAt = Date.now()
    isSaveDue = false
    if (store.live()) void store.save()
  }

  return {
    read(carried, outcome) {
      const grant = backend.readRenewal?.(lowerCaseHeaders(outcome.headers()))
      const record = grant && ifCurrent(carried)
      if (record && isToken(grant.accessToken) && grant.accessToken !== record.accessToken) {
        void store.set(withGrant(record, grant, backend))
      }
    },
    slide(carried) {
      const ttlMs = backend.slidingTtlMs
      const record = ttlMs && ifCurrent(carried)
      if (!record) return
      store.hold({ ...record, expiresAt: Date.now() + ttlMs })
      if (isSaveDue) return
      const intervalMs = ttlMs / WRITES_PER_LIFETIME
      if (Date.now() - Math.max(savedAt, record.receivedAt ?? 0) >= intervalMs) return save()
      isSaveDue = true
      timers.after(intervalMs, () => whenDone(store.sync(), save), true)
    },
  }
}
