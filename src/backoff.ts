import type { Context } from './context'
import { AuthError, type ErrorDetails } from './errors'

const FIRST_WAIT_MS = 1000
const LONGEST_WAIT_MS = 30_000
/** A wrong Retry-After must not lock the user out for the day. */
const LONGEST_RETRY_AFTER_MS = 300_000

export interface Outage extends ErrorDetails {
  retryAfterMs?: number
}

/** The pause after an outage, in which requests that need a token fail at once. */
export interface Backoff {
  /** The last outage, while its pause lasts. */
  outage(): Outage | undefined
  fail(outage: Outage): void
  reset(): void
}

export function createBackoff({ emit }: Context): Backoff {
  let last: Outage | undefined
  let failures = 0
  let failedAt = 0
  let waitMs = 0
  return {
    // The distance counts both ways, so that a clock set back does not stretch the pause.
    outage: () => (Math.abs(Date.now() - failedAt) < waitMs ? last : undefined),
    fail(outage) {
      last = outage
      failedAt = Date.now()
      waitMs = Math.max(
        Math.min(FIRST_WAIT_MS * 2 ** failures++, LONGEST_WAIT_MS),
        Math.min(outage.retryAfterMs ?? 0, LONGEST_RETRY_AFTER_MS),
      )
      emit('refreshFailed', { error: new AuthError('REFRESH_FAILED', outage) })
    },
    reset() {
      failures = waitMs = 0
    },
  }
}

/** A callback that calls an attached client waits on itself. That cannot be detected, so every timeout names the fix. */
export const TIMED_OUT: Outage = {
  reason: 'timeout',
  detail: "It timed out. Requests made inside refresh or reauthenticate need authMode: 'none', or the given send.",
}
