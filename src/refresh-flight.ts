import { TIMED_OUT, type Backoff, type Outage } from './backoff'
import type { Context } from './context'
import { versionOf, type SessionRecord } from './record'
import { callRefresh } from './refresh-call'
import type { Pending } from './storage-lane'
import { LATE_ANSWER_MS, type EndTurn, type TabTurns } from './tab-turn'
import type { Grant, Send, Verdict } from './types/backend'

/** Why a flight is started. */
export interface Need {
  /** Whether the user may be prompted or sent to login if the session turns out to be dead. */
  mayPrompt: boolean
  service?: string
  /** For a token that a refresh cannot help: the flight makes no call, and ends the sign-in if nothing newer turns up. */
  ending?: Verdict | 'expired'
}

export interface Flight extends Need {
  record: SessionRecord
  /** Set when the waiters have been released, while the call may still answer. */
  outage?: Outage
}

/** What a flight's result does to the session. */
export interface Landing {
  /** The record that a refresh would renew. */
  subject(): SessionRecord | undefined
  renew(record: SessionRecord, grant: Grant): Pending
  /** A grant came for a sign-in that is over. */
  discard(grant: Grant): void
  end(record: SessionRecord, ending: Verdict | 'expired', mayPrompt: boolean): Pending
}

export interface Flights {
  /** The flight that concerns the present sign-in. */
  current(): Flight | undefined
  start(record: SessionRecord, need: Need): void
  /** The version of the last token that a refresh in this tab obtained. */
  lastRenewed(): string | undefined
}

/**
 * Settles the fate of one token at a time, across tabs. Even a session that is to end takes its turn: a refusal can
 * overtake the reply to another tab's refresh, and must not end the sign-in which that refresh has just renewed.
 */
export function createFlights(context: Context, send: Send, turns: TabTurns, backoff: Backoff, landing: Landing): Flights {
  const { timers, emit, refreshTimeoutMs } = context
  let latest: Flight | undefined
  let lastRenewed: string | undefined

  /** A renewal by header changes the version, but the refresh token is still the one being spent. */
  function concerns({ record }: Flight): boolean {
    const subject = landing.subject()
    return subject?.id === record.id && subject.refreshToken === record.refreshToken
  }

  async function fly(flight: Flight): Promise<void> {
    const { record, ending, service } = flight
    const deadline = Date.now() + refreshTimeoutMs
    const isUnchanged = (): boolean => latest === flight && versionOf(landing.subject()) === versionOf(record)
    const isWanted = (): boolean => isUnchanged() && !flight.outage && !timers.isDisposed()
    let endTurn: EndTurn | undefined

    function finish(hasWritten?: boolean): void {
      cancelTimer()
      endTurn?.(hasWritten)
      endTurn = undefined
      if (latest === flight) latest = undefined
      emit('wake')
    }

    // The timeout releases the waiters, not the call: a second call would spend the refresh token again.
    let cancelTimer = timers.after(refreshTimeoutMs, () => {
      if (ending && isUnchanged()) void landing.end(record, ending, flight.mayPrompt)
      else if (isUnchanged()) backoff.fail(TIMED_OUT)
      flight.outage = TIMED_OUT
      if (!endTurn) return finish()
      cancelTimer = timers.after(LATE_ANSWER_MS, finish, true)
      emit('wake')
    })

    endTurn = await turns.take(record, isWanted)
    if (!endTurn || !isWanted()) return finish()
    if (!ending) emit('refreshing', {})
    const result = ending ? { verdict: ending } : await callRefresh(context, send, { record, service, deadline, isWanted })
    // A sign-out in another tab may not have been heard of yet, and must not be written over.
    if (!ending) await turns.sync()

    let writing: Pending
    if ('outage' in result) {
      if (isWanted()) backoff.fail(result.outage)
      return finish()
    }
    if ('grant' in result) {
      if (concerns(flight)) {
        writing = landing.renew(landing.subject() as SessionRecord, result.grant)
        lastRenewed = versionOf(landing.subject())
      } else landing.discard(result.grant)
    } else if (isUnchanged()) writing = landing.end(record, result.verdict, flight.mayPrompt)

    // The waiters go on now. The turn lasts until the write is done.
    cancelTimer()
    if (latest === flight) latest = undefined
    emit('wake')
    await writing
    finish(!ending || !landing.subject())
  }

  return {
    current: () => (latest && concerns(latest) ? latest : undefined),
    lastRenewed: () => lastRenewed,
    start: (record, need) => void fly((latest = { ...need, record })),
  }
}
