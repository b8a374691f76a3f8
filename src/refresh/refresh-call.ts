import { describeError, isAuthError } from '../base/errors'
import type { Events } from '../base/events'
import type { Timers } from '../base/timers'
import { fieldsOf, isString, positive } from '../base/values'
import { describeBody, toGrant } from '../http/grant'
import { codeOf, holdsNewToken, isOutage, looksLikeSuccess, type Answer } from '../http/refresh-reply'
import { isHtml } from '../http/reply'
import type { SessionRecord } from '../store/record'
import type { Backend, Grant, Reply, Send, Verdict } from '../types/backend'
import type { Outage } from './backoff'
import { watchCalls, type WatchedCalls } from './watch-calls'

export type RefreshResult =
  | { kind: 'granted'; grant: Grant }
  | { kind: 'refused'; verdict: Verdict }
  /** The server seems to have accepted the refresh token, but no grant could be read. It must not be sent again. */
  | { kind: 'spent'; verdict: Verdict }
  | { kind: 'outage'; outage: Outage }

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
const REFUSING_STATUS = /^40[013]$/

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

/** The reply that an error of a client such as axios holds. */
function replyIn(error: unknown): Answer {
  const { status, data } = fieldsOf(fieldsOf(error).response)
  return { status: Number(status), body: data }
}

const isPlainRefusal = (reply: Answer): boolean =>
  !isOutage(reply) && [`${reply.status}`, codeOf(reply.body)].some((status) => REFUSING_STATUS.test(status))

/** A parser's own words may quote the new tokens, so only the kind of its error is named. */
function unreadableReplyError(error: unknown, body: unknown): Error {
  const { name, message } = fieldsOf(error)
  const thrown = /^\w+Error$/.test(`${name}`) ? name : 'an error'
  const isOurs = `${message}`.startsWith('tokenlatch: ') || fieldsOf(error).isSpent
  const cause = isOurs ? `${message}`.replace('tokenlatch: ', '') : `backend.refresh threw ${thrown}.`
  return new Error(
    `tokenlatch: The reply to a refresh looked like success, but could not be read. It was ${describeBody(body)}. ` +
      `${cause} The refresh token may be spent, so the session ends with its access token.`,
  )
}

export function createCallRefresh({ backend, send, events, timers }: Parts): CallRefresh {
  /** A `refresh` may hand over the server's envelope as it came, whose code says nothing against a new token. */
  function readResult(result: unknown, record: SessionRecord): Grant {
    const { accessToken, data } = fieldsOf(result)
    const wrappedToken = fieldsOf(data).accessToken
    try {
      return toGrant(result, backend, events.report)
    } catch (error) {
      if (accessToken || !isString(wrappedToken) || wrappedToken === record.accessToken) throw error
      return toGrant(data, backend, events.report)
    }
  }

  function judgeFailure(error: unknown, result: unknown, calls: WatchedCalls, record: SessionRecord): RefreshResult {
    const lastReply = calls.lastReply()
    if (isRefusal(error, lastReply)) return refused()

    const replies = calls.repliesToRefresh()
    const success = [...replies, replyIn(error)].find((reply) => looksLikeSuccess(reply, record))
    // A preset knows its server's codes, and says so.
    const { isSpent = success || holdsNewToken(result, record) } = fieldsOf(error)
    if (isSpent) {
      events.report(unreadableReplyError(error, success?.body ?? result ?? lastReply.body))
      return { kind: 'spent', verdict: { code: 'AUTH_INVALID', reason: 'unreadable' } }
    }
    // A TypeError is no decision of the backend's: it looked for a token in a reply that has none.
    if (error instanceof TypeError && replies.slice(-1).some(isPlainRefusal)) return refused()

    const status = lastReply.status > 299 ? `HTTP ${lastReply.status}: ` : ''
    const detail = status + describeError(error, record)
    return { kind: 'outage', outage: { reason: 'outage', detail, retryAfterMs: retryAfterMsOf(lastReply) } }
  }

  async function callOnce({ record, service }: RefreshRequest): Promise<RefreshResult> {
    const { accessToken, refreshToken } = record
    const calls = watchCalls(send, record)
    let result: unknown
    try {
      result = await (backend as Required<Backend>).refresh({ accessToken, refreshToken, service, send: calls.send })
      if (result === null) return refused()
      if (isVerdict(result)) return { kind: 'refused', verdict: result }
      return { kind: 'granted', grant: readResult(result, record) }
    } catch (error) {
      return judgeFailure(error, result, calls, record)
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
