// The pause after an outage, in which requests that need a token fail at once.
import { AuthError } from '../base/errors'
import { isRecent } from '../base/timers'
import type { Core, Outage } from '../types/core'

const FIRST_PAUSE_MS = 1000
const LONGEST_PAUSE_MS = 30_000
/** A wrong Retry-After must not lock the user out for the day. */
const LONGEST_RETRY_AFTER_MS = 300_000

/** A callback that calls an attached client waits on itself. That cannot be detected, so every timeout names the fix. */
export const TIMED_OUT: Outage = {
  reason: 'timeout',
  detail: "It timed out. Requests made inside refresh or reauthenticate need authMode: 'none', or the given send.",
}

/** The last outage, while its pause lasts. */
export const pausedBy = ({ pause }: Core): Outage | undefined =>
  pause && isRecent(pause.since, pause.ms) ? pause : undefined

export function startPause(core: Core, outage: Outage): void {
  const stepMs = core.pause ? Math.min(core.pause.stepMs * 2, LONGEST_PAUSE_MS) : FIRST_PAUSE_MS
  const ms = Math.max(stepMs, Math.min(outage.retryAfterMs || 0, LONGEST_RETRY_AFTER_MS))
  core.pause = Object.assign({ since: Date.now(), ms, stepMs }, outage)
  core.emit('refreshFailed', { error: new AuthError('REFRESH_FAILED', outage) })
}
