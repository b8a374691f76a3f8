import type { Context } from './context'
import { AuthError, isAuthError } from './errors'
import type { SessionRecord } from './record'
import type { LoopParts } from './request-loop'
import { canRefresh } from './stamps'
import type { Session } from './types/session'

/** The session's tokens for clients that do not go through `execute`. They queue like any request. */
export function createTokenAccess(
  { backend }: Context,
  { scope, queue, issueTicket }: LoopParts,
): Pick<Session, 'getToken' | 'getHeaders' | 'refresh'> {
  /** A usable record. One that `isStale` is renewed first, or not given if it cannot be. */
  async function obtain(isStale: (record: SessionRecord, hasWaited?: boolean) => boolean): Promise<SessionRecord | undefined> {
    const ticket = issueTicket()
    const waiting = queue.pass(ticket)
    if (waiting) await waiting
    const { record } = ticket
    if (!record || ticket.fresh || !isStale(record, ticket.hasWaited)) return record
    // A socket cannot tell a refusal from a dropped line, so the caller's word never ends a session.
    if (!canRefresh(record, backend)) throw new AuthError('REFRESH_FAILED', { reason: 'unsupported', detail: 'It has no way to refresh.' })
    ticket.verdict = { code: 'ACCESS_TOKEN_EXPIRED' }
    await queue.pass(ticket)
    return ticket.record
  }

  async function getToken({ rejected }: { rejected?: string } = {}): Promise<string | null> {
    const isRejected = ({ accessToken }: SessionRecord): boolean =>
      !!rejected && [accessToken, ...Object.values(scope.headersFor(accessToken))].includes(rejected)
    try {
      return (await obtain(isRejected))?.accessToken ?? null
    } catch (error) {
      if (isAuthError(error) && (error.code.endsWith('INVALID') || error.reason === 'unsupported')) return null
      throw error
    }
  }

  return {
    getToken,
    getHeaders: async (options) => scope.headersFor((await getToken(options)) ?? undefined),
    async refresh() {
      if (!(await obtain((_, hasWaited) => !hasWaited))) throw new AuthError('AUTH_INVALID')
    },
  }
}
