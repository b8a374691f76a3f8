import { AuthError, type ErrorDetails } from '../base/errors'
import type { Events } from '../base/events'
import { isRecent } from '../base/timers'
import type { Store } from '../store/store'

/** Why no token could be had, though the server has not refused the session. */
export interface Outage extends ErrorDetails {
  retryAfterMs?: number
}

/** The pause after an outage, in which requests that need a token fail at once. A new token ends it. */
export interface Backoff {
  pause(outage: Outage): void
  /** The last outage, while its pause lasts. */
  pausedBy(): Outage | undefined
  /** Whether there has been an outage since the last `reset`, even if its pause is over. */
  hasFailed(): boolean
  /** The app is in front again, so its calls are no longer cut off. Only a pause that the server asked for goes on. */
  resume(): void
  reset(): void
}

type State = { kind: 'clear' } | { kind: 'failed'; outage: Outage; at: number; pauseMs: number; stepMs: number }

const FIRST_PAUSE_MS = 1000
const LONGEST_PAUSE_MS = 30_000
/** A wrong Retry-After must not lock the user out for the day. */
const LONGEST_RETRY_AFTER_MS = 300_000
/** A suspended app may hear that it is shown before it hears that its call was cut off. */
const LATE_NEWS_MS = 1000

const askedPauseOf = ({ retryAfterMs = 0 }: Outage): number => Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS)

/** A callback that calls an attached client waits on itself. That cannot be detected, so every timeout names the fix. */
export const TIMED_OUT: Outage = {
  reason: 'timeout',
  detail: "It timed out. Requests made inside refresh or reauthenticate need authMode: 'none', or the given send.",
}

export function createBackoff({ store, events }: { store: Pick<Store, 'subscribe'>; events: Events }): Backoff {
  let state: State = { kind: 'clear' }
  /** When the app was shown, unless a refresh has started since. */
  let shownAt: number | undefined

  function reset(): void {
    state = { kind: 'clear' }
  }

  store.subscribe((change) => {
    if (change.kind === 'record' && change.isNewToken) reset()
  })
  events.on('refreshing', () => {
    shownAt = undefined
  })

  return {
    pause(outage) {
      const stepMs = state.kind === 'failed' ? Math.min(state.stepMs * 2, LONGEST_PAUSE_MS) : FIRST_PAUSE_MS
      const wasCutOff = outage.reason !== 'reauthenticate' && isRecent(shownAt, LATE_NEWS_MS)
      const pauseMs = Math.max(wasCutOff ? 0 : stepMs, askedPauseOf(outage))
      state = { kind: 'failed', outage, at: Date.now(), pauseMs, stepMs }
      events.emit('refreshFailed', { error: new AuthError('REFRESH_FAILED', outage) })
    },
    pausedBy: () => (state.kind === 'failed' && isRecent(state.at, state.pauseMs) ? state.outage : undefined),
    hasFailed: () => state.kind === 'failed',
    resume() {
      shownAt = Date.now()
      if (state.kind === 'failed') state = { ...state, pauseMs: askedPauseOf(state.outage) }
    },
    reset,
  }
}
