// A flight settles the fate of one token, one at a time and across tabs. Even a sign-in that is to end takes its turn:
// a refusal can overtake the reply to another tab's refresh, and must not end what that refresh has just renewed.
import { startPause, TIMED_OUT } from './backoff'
import { discard, expel, renew } from '../sign-in/lifecycle'
import { endingCode } from '../login/login-redirect'
import { reauthenticate } from './reauthenticate'
import { bareRecord, idOf, isSameToken, type SessionRecord } from '../store/record'
import { callRefresh, type RefreshResult } from './refresh-call'
import { isOver } from '../store/stamps'
import { commit } from '../store/store'
import { LATE_ANSWER_MS, sync, takeTurn, type EndTurn } from '../store/tab-turn'
import { after } from '../base/timers'
import type { Verdict } from '../types/backend'
import type { Core, Flight, Pending } from '../types/core'
import { merge } from '../base/values'

/** The record that a refresh would renew. */
const subjectOf = (core: Core): SessionRecord | undefined => core.live || core.inCookie

/** A renewal by header changes the token, but the refresh token is still the one being spent. */
function concerns(core: Core, { record }: Flight): boolean {
  const subject = subjectOf(core)
  return !!subject && subject.id === record.id && subject.refreshToken === record.refreshToken
}

/** The flight that concerns the present sign-in. */
export const currentFlight = (core: Core): Flight | undefined =>
  core.flight && concerns(core, core.flight) ? core.flight : undefined

/** Acts on a token that is dead. */
export function end(core: Core, ending: Verdict | 'expired', mayPrompt?: boolean): Pending {
  const { live } = core
  if (!live) return (core.inCookie = undefined)
  if (ending === 'expired') return isOver(core, live) ? commit(core, bareRecord(live, ending)) : undefined
  const verdict = (core.refusal = merge(core.refusal as Verdict, ending, { code: endingCode(ending) }))
  return (mayPrompt || core.era.asking) && reauthenticate(core, verdict) ? undefined : expel(core, verdict, mayPrompt)
}

/** Never rejects. Waiting requests learn of the result by being woken. */
export async function fly(core: Core, flight: Flight): Promise<void> {
  const { record, ending } = flight
  const deadline = Date.now() + core.refreshTimeoutMs
  const isUnchanged = (): boolean => core.flight === flight && isSameToken(subjectOf(core), record)
  const isWanted = (): boolean => isUnchanged() && !flight.outage && !core.isDisposed
  let endTurn: EndTurn | undefined
  let cancelTimer: () => void

  /** The waiters go on at once. The turn lasts until the write is done. */
  async function land(saving?: Pending, hasWritten?: boolean): Promise<void> {
    const turn = endTurn
    endTurn = undefined
    cancelTimer()
    if (core.flight === flight) core.flight = undefined
    core.wake()
    await saving
    if (turn) turn(hasWritten)
  }

  // The timeout releases the waiters, not the call: a second call would spend the refresh token again.
  function timeOut(): void {
    if (core.isDisposed) return
    if (flight.outage) return void land()
    flight.outage = TIMED_OUT
    if (isUnchanged() && ending) void end(core, ending, flight.mayPrompt)
    else if (isUnchanged()) startPause(core, TIMED_OUT)
    if (!endTurn) return void land()
    cancelTimer = after(core, LATE_ANSWER_MS, timeOut, true)
    core.wake()
  }

  core.flight = flight
  cancelTimer = after(core, core.refreshTimeoutMs, timeOut)
  endTurn = await takeTurn(core, record, isWanted)
  if (!endTurn || !isWanted()) return land()
  if (ending) return land(end(core, ending, flight.mayPrompt), !core.live)

  const markerId = idOf(core.marker)
  core.emit('refreshing', {})
  const { grant, verdict, outage }: RefreshResult = await callRefresh(core, flight, deadline, isWanted)
  const answeredAt = Date.now()
  // A sign-out in another tab may not have been heard of yet, and must not be written over.
  await sync(core)
  if (grant && concerns(core, flight)) return land(renew(core, subjectOf(core) as SessionRecord, grant), true)
  if (verdict && isUnchanged()) return land(end(core, verdict, flight.mayPrompt), !core.live)
  if (outage && isWanted()) startPause(core, outage)
  if (grant) discard(core, grant, markerId, answeredAt)
  return land(undefined, !outage)
}
