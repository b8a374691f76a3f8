import type { Events } from '../base/events'
import type { Sequence } from '../base/sequence'
import type { ApiScope } from '../http/api-scope'
import type { FullBackend } from '../http/backend'
import { isSuccess, readReply } from '../http/reply'
import type { Verdict } from '../types/backend'
import type { Attempt, AuthMode, Exchange, Outcome } from '../types/exchange'
import type { Session } from '../types/session'
import type { Queue } from './queue'
import type { NoteRefusal } from './refusals'
import type { Renewal } from './renewal'
import { errorFor, type TrackedRequest, type TrackRequest } from './request'

interface Parts {
  backend: FullBackend
  scope: ApiScope
  trackRequest: TrackRequest
  queue: Pick<Queue, 'admit'>
  noteRefusal: NoteRefusal
  renewal: Renewal
  sequence: Pick<Sequence, 'current'>
  events: Events
}

const MAX_SENDS = 3

const never = (): boolean => false

/** The one path of every request: wait for a usable token, send, classify, then return or go round again. */
export function createExecute(parts: Parts): Session['execute'] {
  const { backend, scope, trackRequest, queue, noteRefusal, renewal, sequence, events } = parts

  async function execute<Native>(exchange: Exchange<Native>): Promise<Native> {
    const url = scope.locate(exchange.url)
    if (!url) return (await exchange.send({ headers: {}, withCredentials: false, examines: never })).native
    const mode = scope.modeOf(exchange, url)
    if (mode === 'none') return (await exchange.send(attemptFor(exchange, mode))).native

    const request = trackRequest({ url, isOptional: mode === 'optional' })
    let outcome: Outcome<Native> | undefined
    for (let sends = 1; ; sends++) {
      const waiting = queue.admit(request, exchange)
      if (waiting) await waiting
      if (outcome) {
        checkReplay(request, exchange, sends)
        outcome.discard?.()
      }

      const sentAt = sequence.current()
      events.emit(outcome ? 'replayed' : 'sent', request.event)
      outcome = await exchange.send(attemptFor(exchange, mode, request.carried?.accessToken))
      if (mode === 'attach') {
        if (isSuccess(outcome.status)) renewal.slide(request.carried)
        return outcome.native
      }

      const verdict = mayBeRefusal(outcome.status) ? backend.classify(await readReply(outcome)) : undefined
      const refusal = asRefusal(verdict)
      if (!refusal) renewal.slide(request.carried)
      const renewing = renewal.adoptFromHeaders(request.carried, outcome)
      if (renewing) await renewing

      if (!refusal) {
        if (verdict)
          events.emit('forbidden', { reason: verdict.reason, requirement: verdict.requirement, ...request.event })
        return outcome.native
      }
      events.emit('refused', { code: refusal.code, ...request.event })
      // An optional request that went as a guest has nothing to recover.
      if (request.isOptional && !request.carried) return outcome.native
      noteRefusal(request, { verdict: refusal, response: outcome.native, sentAt, isLastSend: sends >= MAX_SENDS })
    }
  }

  const mayBeRefusal = (status: number): boolean => backend.envelope || !isSuccess(status)

  function attemptFor(exchange: Exchange<unknown>, mode: AuthMode, accessToken?: string): Attempt {
    return {
      headers: scope.headersFor(accessToken, exchange.hasHeader),
      withCredentials: backend.cookie === 'session',
      examines: mode === 'required' || mode === 'optional' ? mayBeRefusal : never,
    }
  }

  return execute
}

type RefusingVerdict = Verdict & { code: Exclude<Verdict['code'], 'FORBIDDEN'> }

/** FORBIDDEN is no refusal of the token: the server knows who is asking. */
function asRefusal(verdict: Verdict | undefined): RefusingVerdict | undefined {
  return verdict && verdict.code !== 'FORBIDDEN' ? (verdict as RefusingVerdict) : undefined
}

function checkReplay(request: TrackedRequest, exchange: Exchange<unknown>, sends: number): void {
  if (exchange.replayable === false) {
    throw errorFor(request, 'NOT_REPLAYABLE', { detail: 'The body is a stream. Send it again.' })
  }
  if (sends > MAX_SENDS) throw errorFor(request, 'ACCESS_TOKEN_EXPIRED')
}
