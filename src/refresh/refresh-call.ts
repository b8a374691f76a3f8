import { describeError, isAuthError } from '../base/errors'
import { toGrant } from '../http/grant'
import { isHtml } from '../http/reply'
import { bareSend } from '../http/send'
import { within } from '../base/timers'
import type { Backend, Grant, Reply, Send, Verdict } from '../types/backend'
import type { Core, Flight, Outage } from '../types/core'
import { fieldsOf, positive } from '../base/values'

const RETRIES = 2
const FIRST_RETRY_MS = 250
const VERDICT_CODE = /^(ACCESS_TOKEN_EXPIRED|AUTH_INVALID|TOKEN_INVALID|FORBIDDEN|STEP_UP_REQUIRED)$/

/** Exactly one of the three. */
export interface RefreshResult {
  grant?: Grant
  verdict?: Verdict
  outage?: Outage
}

const retryAfterMs = ({ 'retry-after': value = '', date = '' }: Record<string, string>): number =>
  positive(+value * 1000) || positive(Date.parse(value) - (Date.parse(date) || Date.now())) || 0

async function callOnce(core: Core, { record, service }: Flight): Promise<RefreshResult> {
  let reply: Reply = { status: 0, headers: {}, body: undefined }
  const send: Send = async (request) => (reply = await bareSend(core)(request))
  try {
    const { accessToken, refreshToken } = record
    const result = await (core.backend as Required<Backend>).refresh({ accessToken, refreshToken, service, send })
    if (result !== null) {
      return VERDICT_CODE.test(fieldsOf(result).code as string)
        ? { verdict: result as Verdict }
        : { grant: toGrant(result, core.backend) }
    }
  } catch (error) {
    const response = fieldsOf(fieldsOf(error).response)
    const status = positive(fieldsOf(error).status || response.status)
    // A page of HTML with a 400 or 403 comes from a firewall or a proxy. An AuthError comes from this session.
    const isRefusal = status === 401 || ((status === 400 || status === 403) && !isHtml(response.data || reply.body))
    if (!isRefusal || isAuthError(error)) {
      const detail = (reply.status > 299 ? `HTTP ${reply.status}: ` : '') + describeError(error, record)
      return { outage: { reason: 'outage', detail, retryAfterMs: retryAfterMs(reply.headers) } }
    }
  }
  return { verdict: { code: 'AUTH_INVALID' } }
}

/** Calls the backend's `refresh`, and tries again after an outage while there is time. Never rejects. */
export async function callRefresh(
  core: Core,
  flight: Flight,
  deadline: number,
  isWanted: () => boolean,
): Promise<RefreshResult> {
  for (let retry = 0; ; retry++) {
    const result = await callOnce(core, flight)
    if (!result.outage || retry === RETRIES) return result
    const waitMs = Math.max(FIRST_RETRY_MS * 2 ** retry * (0.5 + Math.random()), result.outage.retryAfterMs as number)
    if (Date.now() + waitMs >= deadline) return result
    await within(core, waitMs)
    if (!isWanted()) return result
  }
}
