import { TIMED_OUT, type Backoff } from './backoff'
import type { Context } from './context'
import type { AuthError } from './errors'
import type { Identity } from './identity'
import type { Launch } from './launch'
import type { Lifecycle } from './lifecycle'
import { endingCode, type LoginRedirect } from './login-redirect'
import { versionOf, type SessionRecord } from './record'
import type { Flights, Need } from './refresh-flight'
import { canRefresh, endOf, isNearExpiry, isPast } from './stamps'
import type { Store } from './store'
import { errorFor, type Ticket } from './ticket'
import type { Verdict } from './types/backend'

/** 'go' sets the ticket's record. 'waitBriefly' is a wait that nothing else puts a limit on. */
export type Admission = 'go' | 'wait' | 'waitBriefly'

export interface GateParts {
  store: Store
  identity: Identity
  launch: Launch
  lifecycle: Lifecycle
  flights: Flights
  backoff: Backoff
  redirect: LoginRedirect
}

/**
 * Decides from the session's present state whether a request may be sent, and starts whatever it must wait for.
 * It is asked again after every change, and throws the error that the caller gets.
 */
export function createGate(context: Context, parts: GateParts): (ticket: Ticket) => Admission {
  const { backend, timers, refreshAheadMs } = context
  const { store, identity, launch, lifecycle, flights, backoff, redirect } = parts
  const { reauthentication } = lifecycle

  function go(ticket: Ticket, record?: SessionRecord): Admission {
    ticket.record = record
    return 'go'
  }

  /** Joins the flight under way, or starts one. */
  function fly(ticket: Ticket, record: SessionRecord, ending?: Need['ending']): Admission {
    const flight = flights.current()
    const pause = ending ? ending !== 'expired' && ending.code !== 'TOKEN_INVALID' && reauthentication.backoff : backoff
    const outage = flight ? flight.outage : pause && pause.outage()
    if (outage) throw errorFor(ticket, 'REFRESH_FAILED', outage)
    const service = lifecycle.refusalOf(record)?.service ?? ticket.service
    if (!flight) flights.start(record, { mayPrompt: !ticket.isOptional, service, ending })
    else if (!ticket.isOptional) flight.mayPrompt = true
    ticket.hasWaited = true
    return 'wait'
  }

  function withSession(ticket: Ticket, record: SessionRecord): Admission {
    const isRenewable = canRefresh(record, backend)
    const ownRefusal = ticket.verdict && versionOf(ticket.record) === versionOf(record) ? ticket.verdict : undefined
    const refusal = lifecycle.refusalOf(record) ?? ownRefusal
    if (refusal) return fly(ticket, record, isRenewable && refusal.code === 'ACCESS_TOKEN_EXPIRED' ? undefined : refusal)

    if (ticket.hasWaited && versionOf(record) === flights.lastRenewed()) ticket.fresh = versionOf(record)
    // One refresh is all that a request may cause, however short the new token's life.
    if (ticket.fresh) return go(ticket, record)
    if (isPast(record.expiresAt)) return fly(ticket, record, isRenewable ? undefined : 'expired')

    if (isRenewable && isNearExpiry(record, refreshAheadMs) && !backoff.outage() && !flights.current()?.outage) {
      // The server's own clock is only a hint, so the token serves on if this refresh fails.
      if (isPast(record.hintAt)) return fly(ticket, record)
      if (!flights.current()) flights.start(record, { mayPrompt: !ticket.isOptional, service: ticket.service })
    }
    return go(ticket, record)
  }

  function withoutSession(ticket: Ticket): Admission {
    const { ended, reason } = store.get() ?? {}
    const wasRefused = ticket.isOwned && (ended === 'AUTH_INVALID' || ended === 'TOKEN_INVALID')
    const verdict: Verdict | undefined = wasRefused ? { ...ticket.verdict, code: ended, reason } : ticket.verdict
    if (!verdict || ticket.isOptional) return go(ticket)

    if (ticket.declines === reauthentication.declines() && reauthentication.start(verdict)) {
      if (reauthentication.isRunning()) return 'wait'
      throw errorFor(ticket, 'REFRESH_FAILED', reauthentication.backoff.outage())
    }
    redirect.go(verdict)
    throw errorFor(ticket, endingCode(verdict), { reason: verdict.reason })
  }

  function decide(ticket: Ticket): Admission {
    const record = store.live()
    if (!identity.admits(ticket.era, !ticket.isOwned)) throw errorFor(ticket, 'SESSION_CHANGED')
    ticket.era = identity.era()
    if (record && !isPast(endOf(record, backend))) ticket.isOwned = true

    if (ticket.prompt && (record || !ticket.isOwned)) {
      if (ticket.prompt.passed === undefined) return 'wait'
      if (!ticket.prompt.passed) throw errorFor(ticket, 'STEP_UP_REQUIRED')
    }
    if (reauthentication.blocks()) {
      // A page that serves guests waits for a silent login, but not for a dialog.
      if (ticket.isOverdue || (ticket.isOptional && !context.reauthenticate?.sameUser)) throw errorFor(ticket, 'REFRESH_FAILED', TIMED_OUT)
      return ticket.isLatecomer || ticket.isOptional ? 'waitBriefly' : 'wait'
    }
    if (record) return withSession(ticket, record)
    const inCookie = lifecycle.subject()
    return inCookie ? fly(ticket, inCookie) : withoutSession(ticket)
  }

  return (ticket) => {
    if (timers.isDisposed()) throw errorFor(ticket, 'SESSION_CHANGED', { reason: 'disposed' })
    if (launch.phase() === 'opening') return 'wait'
    try {
      return decide(ticket)
    } catch (error) {
      const { code } = error as AuthError
      if (ticket.isOptional && (code === 'REFRESH_FAILED' || (code === 'SESSION_CHANGED' && !store.live()))) return go(ticket)
      throw error
    }
  }
}
