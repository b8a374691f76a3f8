import type { Events } from '../base/events'
import type { Timers } from '../base/timers'
import { fieldsOf, isString } from '../base/values'
import { toGrant } from '../http/grant'
import type { SessionRecord } from '../store/record'
import type { Backend, Grant, Verdict } from '../types/backend'
import { judgeFailure, refused, type Failure } from './judge-failure'
import type { RefreshRun, StartRefreshRun } from './refresh-run'
import { watchCalls } from './watch-calls'

export type RefreshResult = { kind: 'granted'; grant: Grant; ageMs: number | undefined } | Failure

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
  startRun: StartRefreshRun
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

const isVerdict = (result: unknown): result is Verdict => VERDICT_CODES.includes(fieldsOf(result).code)

export function createCallRefresh({ backend, startRun, events, timers }: Parts): CallRefresh {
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

  async function callOnce({ record, service }: RefreshRequest, run: RefreshRun): Promise<RefreshResult> {
    const { accessToken, refreshToken, logoutHint } = record
    const calls = watchCalls(run.send, record)
    let result: unknown
    try {
      const context = { accessToken, refreshToken, logoutHint, service, send: calls.send }
      result = await (backend as Required<Backend>).refresh(context)
      if (result === null) return refused()
      if (isVerdict(result)) return { kind: 'refused', verdict: result }
      return { kind: 'granted', grant: readResult(result, record), ageMs: run.ageMs() }
    } catch (error) {
      return judgeFailure({ error, result, calls, record }, events.report)
    }
  }

  return async (request) => {
    for (let retries = 0; ; retries++) {
      const run = startRun(request.record)
      const result = await callOnce(request, run)
      if (result.kind === 'outage') run.discardReplies()
      if (result.kind !== 'outage' || retries === RETRIES) return result
      const jitteredMs = FIRST_RETRY_MS * 2 ** retries * (0.5 + Math.random())
      const waitMs = Math.max(jitteredMs, result.outage.retryAfterMs ?? 0)
      if (Date.now() + waitMs >= request.deadline) return result
      await timers.sleep(waitMs)
      if (!request.isWanted()) return result
    }
  }
}
