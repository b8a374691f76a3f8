import { createModeReader, headersFor, locate } from '../http/api-scope'
import { pass } from './queue'
import { noteRefusal } from './refusals'
import { readRenewal, slide } from './renewal'
import { examine, isSuccess } from '../http/reply'
import { errorFor, issueTicket } from './ticket'
import type { Core } from '../types/core'
import type { Exchange, Outcome } from '../types/exchange'
import type { Session } from '../types/session'

const MAX_SENDS = 3

/** The one path of every request: wait for a usable token, send, classify, then return or go round again. */
export function createExecute(core: Core): Session['execute'] {
  const { backend, emit } = core
  const modeOf = createModeReader(core)

  return async <Native>(exchange: Exchange<Native>) => {
    const url = locate(core, exchange.url)
    const mode = url ? modeOf(exchange, url) : 'none'
    const isHandled = mode === 'required' || mode === 'optional'
    const examines = (status: number): boolean => isHandled && (backend.envelope || !isSuccess(status))
    const send = (token?: string): Promise<Outcome<Native>> =>
      exchange.send({
        headers: url ? headersFor(core, token, exchange.hasHeader) : {},
        withCredentials: !!url && backend.cookie === 'session',
        examines,
      })
    if (mode === 'none') return (await send()).native

    const ticket = issueTicket(core, url, mode === 'optional')
    let outcome: Outcome<Native> | undefined
    for (let sends = 1; ; sends++) {
      const waiting = pass(core, ticket, exchange)
      if (waiting) await waiting
      if (outcome && exchange.replayable === false)
        throw errorFor(ticket, 'NOT_REPLAYABLE', { detail: 'The body is a stream. Send it again.' })
      if (sends > MAX_SENDS) throw errorFor(ticket, 'ACCESS_TOKEN_EXPIRED')
      if (outcome && outcome.discard) outcome.discard()

      const { record, event } = ticket
      const sentAt = core.tick
      emit(outcome ? 'replayed' : 'sent', event)
      outcome = await send(record && record.accessToken)
      const verdict = examines(outcome.status) ? backend.classify(await examine(outcome)) : undefined
      const isRefused = verdict && verdict.code !== 'FORBIDDEN'

      if (!isRefused && (isHandled || isSuccess(outcome.status))) slide(core, record)
      const renewing = isHandled && readRenewal(core, record, outcome)
      if (renewing) await renewing
      if (!verdict) return outcome.native
      const { code, reason, requirement } = verdict
      if (code === 'FORBIDDEN') emit('forbidden', Object.assign({ reason, requirement }, event))
      else emit('refused', Object.assign({ code }, event))
      if (!isRefused || (ticket.isOptional && !record)) return outcome.native
      ticket.response = outcome.native
      noteRefusal(core, ticket, verdict, sentAt, sends < MAX_SENDS)
    }
  }
}
