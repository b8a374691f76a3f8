import { describeError, isAuthError, isMisuse } from '../base/errors'
import { fieldsOf, positive } from '../base/values'
import { describeBody } from '../http/grant'
import { hasRefusingStatus, holdsNewToken, isOutage, looksLikeSuccess, type Answer } from '../http/refresh-reply'
import { isHtml } from '../http/reply'
import type { SessionRecord } from '../store/record'
import type { Reply, Verdict } from '../types/backend'
import type { Outage } from './backoff'
import type { WatchedCalls } from './watch-calls'

export type Failure =
  | { kind: 'refused'; verdict: Verdict }
  /** The server seems to have accepted the refresh token, but no grant could be read. It must not be sent again. */
  | { kind: 'spent'; verdict: Verdict }
  | { kind: 'outage'; outage: Outage }

/** A run of the backend's `refresh` that threw, or whose `result` was no grant. */
interface FailedRun {
  error: unknown
  result: unknown
  calls: WatchedCalls
  record: SessionRecord
}

export const refused = (): Failure => ({ kind: 'refused', verdict: { code: 'AUTH_INVALID' } })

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

const isPlainRefusal = (reply: Answer): boolean => !isOutage(reply) && hasRefusingStatus(reply)

/** A parser's own words may quote the new tokens, so only the kind of its error is named. */
function unreadableReplyError(error: unknown, body: unknown): Error {
  const { name, message } = fieldsOf(error)
  const thrown = /^\w+Error$/.test(`${name}`) ? name : 'an error'
  const isOurs = isMisuse(error) || fieldsOf(error).isSpent
  const cause = isOurs ? `${message}`.replace('tokenlatch: ', '') : `backend.refresh threw ${thrown}.`
  return new Error(
    `tokenlatch: The reply to a refresh looked like success, but could not be read. It was ${describeBody(body)}. ` +
      `${cause} The refresh token may be spent, so the session ends with its access token.`,
  )
}

export function judgeFailure({ error, result, calls, record }: FailedRun, report: (error: unknown) => void): Failure {
  const lastReply = calls.lastReply()
  if (isRefusal(error, lastReply)) return refused()

  const replies = calls.repliesToRefresh()
  const success = [...replies, replyIn(error)].find((reply) => looksLikeSuccess(reply, record))
  // A preset knows its server's codes, and says so.
  const { isSpent = success || holdsNewToken(result, record) } = fieldsOf(error)
  if (isSpent) {
    report(unreadableReplyError(error, success?.body ?? result ?? lastReply.body))
    return { kind: 'spent', verdict: { code: 'AUTH_INVALID', reason: 'unreadable' } }
  }
  // A TypeError is no decision of the backend's: it looked for a token in a reply that has none.
  if (error instanceof TypeError && replies.slice(-1).some(isPlainRefusal)) return refused()

  const status = lastReply.status > 299 ? `HTTP ${lastReply.status}: ` : ''
  const detail = status + describeError(error, record)
  return { kind: 'outage', outage: { reason: 'outage', detail, retryAfterMs: retryAfterMsOf(lastReply) } }
}
