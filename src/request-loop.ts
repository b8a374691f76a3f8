import type { ApiScope } from './api-scope'
import { classify } from './classify'
import type { Context } from './context'
import type { Queue } from './queue'
import type { Refuse } from './refusals'
import type { Renewal } from './renewal'
import { examine, isSuccess } from './reply'
import type { StepUps } from './step-up'
import { errorFor, type Ticket } from './ticket'
import type { Exchange, Outcome } from './types/exchange'
import type { Session } from './types/session'
import type { Url } from './url'

const MAX_SENDS = 3

export interface LoopParts {
  scope: ApiScope
  queue: Queue
  refuse: Refuse
  renewal: Renewal
  stepUps: StepUps
  issueTicket(url?: Url, isOptional?: boolean): Ticket
}

/** The one path of every request: wait for a usable token, send, classify, then return or go round again. */
export function createExecute({ backend, emit }: Context, parts: LoopParts): Session['execute'] {
  const { scope, queue, refuse, renewal, stepUps, issueTicket } = parts

  return async <Native>(exchange: Exchange<Native>) => {
    const url = scope.locate(exchange.url)
    const mode = url ? scope.modeOf(exchange, url) : 'none'
    const isHandled = mode === 'required' || mode === 'optional'
    const examines = (status: number): boolean => isHandled && (!!backend.envelope || !isSuccess(status))
    const send = (token?: string): Promise<Outcome<Native>> =>
      exchange.send({
        headers: url ? scope.headersFor(token, exchange) : {},
        withCredentials: !!url && backend.cookie === 'session',
        examines,
      })
    if (mode === 'none') return (await send()).native

    const ticket = issueTicket(url, mode === 'optional')
    let outcome: Outcome<Native> | undefined
    for (let sends = 0; ; sends++) {
      const waiting = queue.pass(ticket, exchange)
      if (waiting) await waiting
      if (outcome && exchange.replayable === false) throw errorFor(ticket, 'NOT_REPLAYABLE')
      if (sends === MAX_SENDS) throw errorFor(ticket, 'ACCESS_TOKEN_EXPIRED')
      outcome?.discard?.()

      const { record, event } = ticket
      ticket.sentAt = stepUps.tick()
      emit(sends ? 'replayed' : 'sent', event)
      outcome = await send(record?.accessToken)
      const verdict = examines(outcome.status) ? (backend.classify ?? classify)(await examine(outcome)) : undefined

      if (!verdict || verdict.code === 'FORBIDDEN') {
        if (isHandled || isSuccess(outcome.status)) renewal.slide(record)
        if (isHandled) renewal.read(record, outcome)
        if (verdict) emit('forbidden', { ...event, reason: verdict.reason, requirement: verdict.requirement })
        return outcome.native
      }
      renewal.read(record, outcome)
      emit('refused', { ...event, code: verdict.code })
      if (ticket.isOptional && !record) return outcome.native
      ticket.response = outcome.native
      refuse(ticket, verdict, sends + 1 < MAX_SENDS)
    }
  }
}
