import { pausedBy, TIMED_OUT } from '../refresh/backoff'
import { endingCode, goToLogin } from '../login/login-redirect'
import { hookPausedBy, reauthenticate } from '../refresh/reauthenticate'
import { isSameToken, type SessionRecord } from '../store/record'
import { currentFlight, fly } from '../refresh/refresh-flight'
import { canRefresh, isNearExpiry, isPast } from '../store/stamps'
import { errorFor } from './ticket'
import type { Verdict } from '../types/backend'
import type { Core, Flight, Outage, Ticket } from '../types/core'
import { merge } from '../base/values'

/** 'go' sets the ticket's record. 'waitBriefly' is a wait that nothing else puts a limit on. */
export type Admission = 'go' | 'wait' | 'waitBriefly'

function go(ticket: Ticket, record?: SessionRecord): Admission {
  ticket.record = record
  return 'go'
}

/** No token can be had. */
function giveUp(ticket: Ticket, outage?: Outage): Admission {
  if (ticket.isOptional) return go(ticket)
  throw errorFor(ticket, 'REFRESH_FAILED', outage)
}

/** Joins the flight under way, or starts one. */
function awaitFlight(core: Core, ticket: Ticket, record: SessionRecord, ending?: Flight['ending']): Admission {
  const flight = currentFlight(core)
  const mayAsk = ending !== 'expired' && ending && ending.code !== 'TOKEN_INVALID'
  const outage = flight ? flight.outage : ending ? mayAsk && hookPausedBy(core) : pausedBy(core)
  if (outage) return giveUp(ticket, outage)
  const mayPrompt = !ticket.isOptional
  if (!flight)
    void fly(core, { record, mayPrompt, ending, service: (core.refusal && core.refusal.service) || ticket.service })
  else if (mayPrompt) flight.mayPrompt = true
  ticket.hasWaited = true
  return 'wait'
}

function withSession(core: Core, ticket: Ticket, record: SessionRecord): Admission {
  const isRenewable = canRefresh(core, record)
  const refusal = core.refusal || (ticket.verdict && isSameToken(ticket.record, record) && ticket.verdict)
  if (refusal)
    return awaitFlight(
      core,
      ticket,
      record,
      isRenewable && refusal.code === 'ACCESS_TOKEN_EXPIRED' ? undefined : refusal,
    )

  if (ticket.hasWaited && isSameToken(record, core.era.renewed)) ticket.fresh = record
  // One refresh is all that a request may cause, however short the new token's life.
  if (ticket.fresh) return go(ticket, record)
  if (isPast(record.expiresAt)) return awaitFlight(core, ticket, record, isRenewable ? undefined : 'expired')

  const flight = currentFlight(core)
  if (isRenewable && isNearExpiry(core, record) && !(flight ? flight.outage : pausedBy(core))) {
    // The server's own clock is only a hint, so the token serves on if this refresh fails.
    if (isPast(record.hintAt)) return awaitFlight(core, ticket, record)
    if (!flight) void fly(core, { record, mayPrompt: !ticket.isOptional, service: ticket.service })
  }
  return go(ticket, record)
}

function withoutSession(core: Core, ticket: Ticket): Admission {
  const { ended, reason } = core.record || {}
  const wasRefused = ticket.isOwned && (ended === 'AUTH_INVALID' || ended === 'TOKEN_INVALID')
  const verdict = wasRefused ? merge(ticket.verdict as Verdict, { code: ended, reason }) : ticket.verdict
  if (!verdict || ticket.isOptional) return go(ticket)
  if (ticket.event.id > core.declinedAt && reauthenticate(core, verdict))
    return core.era.asking ? 'wait' : giveUp(ticket, core.pause)
  void goToLogin(core, verdict)
  throw errorFor(ticket, endingCode(verdict), verdict)
}

/**
 * Decides from the session's present state whether a request may be sent, and starts whatever it must wait for.
 * It is asked again after every change, and throws the error that the caller gets.
 */
export function admit(core: Core, ticket: Ticket): Admission {
  const { live, era, inCookie } = core
  const { prompt, isOptional } = ticket
  if (core.isDisposed) throw errorFor(ticket, 'SESSION_CHANGED', { reason: 'disposed' })
  if (!core.isOpen) return 'wait'
  // A guest's request goes on as a user only through `reauthenticate`, and not where another tab has revived the sign-in.
  const isInvited = !ticket.isOwned && ticket.era.heir === era
  if (isInvited) ticket.era = era
  else if (ticket.era !== era || (live && ticket.verdict && !ticket.isOwned)) {
    if (isOptional && !live) return go(ticket)
    throw errorFor(ticket, 'SESSION_CHANGED')
  }
  if (live) ticket.isOwned = true

  if (prompt && (live || !ticket.isOwned)) {
    if (prompt.passed === undefined) return 'wait'
    if (!prompt.passed) throw errorFor(ticket, 'STEP_UP_REQUIRED')
  }
  if (era.asking && (!live || core.refusal)) {
    // A page that serves guests waits for a silent login, but not for a dialog.
    if (ticket.isOverdue || (isOptional && !core.reauthenticate?.sameUser)) return giveUp(ticket, TIMED_OUT)
    return isOptional || ticket.event.id > era.asking.since ? 'waitBriefly' : 'wait'
  }
  return live
    ? withSession(core, ticket, live)
    : inCookie
      ? awaitFlight(core, ticket, inCookie)
      : withoutSession(core, ticket)
}
