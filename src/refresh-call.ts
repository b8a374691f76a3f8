import type { Outage } from './backoff'
import type { Context } from './context'
import { describeError, isAuthError } from './errors'
import { toGrant } from './grant'
import type { SessionRecord } from './record'
import { isHtml, isSuccess } from './reply'
import type { Grant, Reply, Send, Verdict } from './types/backend'
import { fieldsOf, positive } from './values'

const RETRIES = 2
const FIRST_RETRY_MS = 250
const VERDICT_CODE = /^(ACCESS_TOKEN_EXPIRED|AUTH_INVALID|TOKEN_INVALID|FORBIDDEN|STEP_UP_REQUIRED)$/

export type RefreshResult = { grant: Grant } | { verdict: Verdict } | { outage: Outage }

export interface RefreshCall {
  record: SessionRecord
  service: string | undefined
  deadline: number
  /** False once another try would be too late, or for a sign-in that is over. */
  isWanted(): boolean
}

function retryAfterMs({ 'retry-after': value = '', date = '' }: Record<string, string> = {}): number | undefined {
  return positive(Number(value) * 1000) ?? positive(Date.parse(value) - (Date.parse(date) || Date.now()))
}

function isRefusal(error: unknown, reply: Reply | undefined): boolean {
  const response = fieldsOf(fieldsOf(error).response)
  const status = Number(fieldsOf(error).status ?? response.status)
  // A page of HTML with these statuses comes from a firewall or a proxy. An AuthError comes from this session.
  const isPage = isHtml(response.data ?? reply?.body)
  return !isAuthError(error) && (status === 401 || ((status === 400 || status === 403) && !isPage))
}

async function callOnce({ backend }: Context, send: Send, { record, service }: RefreshCall): Promise<RefreshResult> {
  let reply: Reply | undefined
  try {
    const { accessToken, refreshToken } = record
    const result = await backend.refresh?.({ accessToken, refreshToken, service, send: async (request) => (reply = await send(request)) })
    if (result === null) return { verdict: { code: 'AUTH_INVALID' } }
    return VERDICT_CODE.test(fieldsOf(result).code as string) ? { verdict: result as Verdict } : { grant: toGrant(result, backend) }
  } catch (error) {
    if (isRefusal(error, reply)) return { verdict: { code: 'AUTH_INVALID' } }
    const detail = `${reply && !isSuccess(reply.status) ? `HTTP ${reply.status}: ` : ''}${describeError(error, record)}`
    return { outage: { reason: 'outage', detail, retryAfterMs: retryAfterMs(reply?.headers) } }
  }
}

/** Calls the backend's `refresh`, and tries again after an outage while there is time. Never rejects. */
export async function callRefresh(context: Context, send: Send, call: RefreshCall): Promise<RefreshResult> {
  for (let retry = 0; ; retry++) {
    const result = await callOnce(context, send, call)
    if (!('outage' in result) || retry === RETRIES) return result
    const waitMs = Math.max(FIRST_RETRY_MS * 2 ** retry * (0.5 + Math.random()), result.outage.retryAfterMs ?? 0)
    if (Date.now() + waitMs >= call.deadline) return result
    await context.timers.within(waitMs)
    if (!call.isWanted()) return result
  }
}
