import { describeError, isAuthError } from '../base/errors'
import type { Events } from '../base/events'
import type { Timers } from '../base/timers'
import { fieldsOf, positive } from '../base/values'
import { toGrant } from '../http/grant'
import { isHtml } from '../http/reply'
import type { SessionRecord } from '../store/record'
import type { Backend, Grant, Reply, Send, Verdict } from '../types/backend'
import type { Outage } from './backoff'

export type RefreshResult =
  { kind: 'granted'; grant: Grant } | { kind: 'refused'; verdict: Verdict } | { kind: 'outage'; outage: Outage }

export interface RefreshRequest {
  record: SessionRecord
  service: string | undefined
  /** No retry starts after this time, or once `isWanted` is false. */
  deadline: number
  isWanted(): boolean
}

/** Calls the backend's `refresh`, and tries again after an outage while there is time. Never rejects. */
export type CallRefresh = (request: RefreshRequest) => Promise<RefreshResult>

interface Parts {
  backend: Backend
  send: Send
  events: Pick<Events, 'report'>
  timers: Timers
}

const RETRIES = 2
const FIRST_RETRY_MS = 250
const VERDICT_CODES: unknown[] = [
  'ACCESS_TOKEN_EXPIRED',
  'AUTH_INVALID',
  'TOKEN_INVALID',
  'FORBIDDEN',
  'STEP_UP_REQUIRED',
]
const NO_REPLY: Reply = { status: 0, headers: {}, body: undefined }

const refused = (): RefreshResult => ({ kind: 'refused', verdict: { code: 'AUTH_INVALID' } })

const isVerdict = (result: unknown): result is Verdict => VERDICT_CODES.includes(fieldsOf(result).code)

/** Retry-After holds seconds, or a date on the server's clock. */
function retryAfterMsOf({ headers }: Reply): number {
  const { 'retry-after': retryAfter = '', date = '' } = headers
  const serverNow = Date.parse(date) || Date.now()
  return positive(Number(retryAfter) * 1000) ?? positive(Date.parse(retryAfter) - serverNow) ?? 0
}

/** Whether an error that the backend's `refresh` threw is the server's refusal. */
function isRefusal(error: unknown, lastReply: Reply): boolean {
  // An AuthError comes from this session.
  if (isAuthError(error)) return false
  const response = fieldsOf(fieldsOf(error).response)
  const status = positive(fieldsOf(error).status || response.status)
  if (status === 401) return true
  // A page of HTML with a 400 or 403 comes from a firewall or a proxy.
  return (status === 400 || status === 403) && !isHtml(response.data || lastReply.body)
}

export function createCallRefresh({ backend, send, events, timers }: Parts): CallRefresh {
  async function callOnce({ record, service }: RefreshRequest): Promise<RefreshResult> {
    let lastReply = NO_REPLY
    const watchedSend: Send = async (request) => {
      lastReply = await send(request)
      return lastReply
    }

    try {
      const { accessToken, refreshToken } = record
      const context = { accessToken, refreshToken, service, send: watchedSend }
      const result = await (backend as Required<Backend>).refresh(context)
      if (result === null) return refused()
      if (isVerdict(result)) return { kind: 'refused', verdict: result }
      return { kind: 'granted', grant: toGrant(result, backend, events.report) }
    } catch (error) {
      if (isRefusal(error, lastReply)) return refused()
      const status = lastReply.status > 299 ? `HTTP ${lastReply.status}: ` : ''
      const detail = status + describeError(error, record)
      return { kind: 'outage', outage: { reason: 'outage', detail, retryAfterMs: retryAfterMsOf(lastReply) } }
    }
  }

  return async (request) => {
    for (let retries = 0; ; retries++) {
      const result = await callOnce(request)
      if (result.kind !== 'outage' || retries === RETRIES) return result
      const jitteredMs = FIRST_RETRY_MS * 2 ** retries * (0.5 + Math.random())
      const waitMs = Math.max(jitteredMs, result.outage.retryAfterMs ?? 0)
      if (Date.now() + waitMs >= request.deadline) return result
      await timers.sleep(waitMs)
      if (!request.isWanted()) return result
    }
  }
}
