import { createSignal, type Subscribe } from '../base/signal'
import type { Cancel, Timers } from '../base/timers'
import { noop } from '../base/values'
import type { PendingSignIns } from '../sign-in/pending-sign-ins'
import type { Expiry } from '../store/expiry'
import type { Store } from '../store/store'
import type { Backoff } from './backoff'
import type { Refresher } from './refresher'

/** The work that no request asks for: restoring a sign-in from its cookie, and ending an expired one on time. */
export interface Upkeep {
  /** Starts what is due, and sets the timer for what will be. */
  check(): void
  /** Tells when the sign-in's time is up. */
  subscribe: Subscribe
}

interface Parts {
  store: Pick<Store, 'live' | 'marker'>
  expiry: Expiry
  pendingSignIns: Pick<PendingSignIns, 'isAny'>
  refresher: Refresher
  backoff: Pick<Backoff, 'hasFailed'>
  timers: Timers
}

export function createUpkeep({ store, expiry, pendingSignIns, refresher, backoff, timers }: Parts): Upkeep {
  const timeUp = createSignal()
  let cancelTimer: Cancel = noop

  function check(): void {
    cancelTimer()
    const live = store.live()
    if (live && !expiry.isOver(live)) {
      const remainingMs = expiry.endOf(live) - Date.now()
      if (remainingMs < Infinity) cancelTimer = timers.after(remainingMs, timeUp.notify, { background: true })
      return
    }

    // The reply to a refresh could put the last user's cookie over the one that the sign-in is about to set.
    if (!live && pendingSignIns.isAny()) return refresher.abandon()
    if (refresher.isBusy()) return
    const restorable = store.marker.restorable()
    if (live) {
      refresher.start({ record: live, goal: { kind: 'expire' }, mayPrompt: false })
    } else if (restorable && !backoff.hasFailed()) {
      refresher.start({ record: restorable, goal: { kind: 'refresh' }, mayPrompt: false })
    }
  }

  return { check, subscribe: timeUp.subscribe }
}
