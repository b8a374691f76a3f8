import { whenDone, type Pending } from '../base/pending'
import { isRecent, type Timers } from '../base/timers'
import { isToken } from '../http/grant'
import { lowerCaseHeaders } from '../http/reply'
import { withGrant } from '../store/apply-grant'
import type { Expiry } from '../store/expiry'
import { isSameToken, type MaybeRecord } from '../store/record'
import type { Store } from '../store/store'
import type { Backend } from '../types/backend'
import type { Outcome } from '../types/exchange'

/** Renewals that come with ordinary replies. They count only where the request carried the current token. */
export interface Renewal {
  /** Adopts a token from the reply's headers. */
  adoptFromHeaders(carried: MaybeRecord, outcome: Outcome<unknown>): Pending
  /** Moves a sliding expiry time forward, as the server has moved its own. */
  slide(carried: MaybeRecord): void
}

interface Parts {
  backend: Backend
  store: Store
  expiry: Pick<Expiry, 'canRefresh'>
  timers: Timers
}

/** A sliding expiry time is written at most this many times in one lifetime. */
const WRITES_PER_LIFETIME = 30

export function createRenewal({ backend, store, expiry, timers }: Parts): Renewal {
  let savedAt: number | undefined
  let isSaveDue = false

  /** The live record, if it has this token. A disposed session no longer hears of sign-outs, so it renews nothing. */
  function liveWith(carried: MaybeRecord): MaybeRecord {
    const live = store.live()
    return !timers.isDisposed() && isSameToken(carried, live) ? live : undefined
  }

  function saveExpiry(): void {
    isSaveDue = false
    savedAt = Date.now()
    void whenDone(store.sync(), () => (store.live() ? store.save() : undefined))
  }

  return {
    adoptFromHeaders(carried, outcome) {
      const grant = backend.readRenewal?.(lowerCaseHeaders(outcome.headers()))
      if (!grant || !carried || !isToken(grant.accessToken) || grant.accessToken === carried.accessToken)
        return undefined
      // A tab that was frozen gets the reply before it hears of a sign-out, and must not write over that.
      return whenDone(store.sync(), () => {
        const live = liveWith(carried)
        if (!live) return undefined
        const next = withGrant(live, grant, backend)
        // The generation ranks the refresh credential and names its lock, so it moves only when that does.
        const keepsGeneration = expiry.canRefresh(live) && next.refreshToken === live.refreshToken
        return store.commit(keepsGeneration ? { ...next, gen: live.gen } : next)
      })
    },

    slide(carried) {
      const { slidingTtlMs } = backend
      if (!slidingTtlMs) return
      const live = liveWith(carried)
      if (!live) return
      store.stage({ ...live, expiresAt: Date.now() + slidingTtlMs })
      if (isSaveDue) return

      // The first move in a while is written straight after the request. Those that follow it are written together.
      const intervalMs = slidingTtlMs / WRITES_PER_LIFETIME
      const delayMs = isRecent(savedAt ?? live.receivedAt, intervalMs) ? intervalMs : 0
      isSaveDue = true
      timers.after(delayMs, saveExpiry, { background: true })
    },
  }
}
