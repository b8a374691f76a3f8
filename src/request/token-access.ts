// The session's tokens for clients that do not go through `execute`. They queue like any request.
import { headersFor } from '../http/api-scope'
import { AuthError, isAuthError } from '../base/errors'
import { pass } from './queue'
import type { SessionRecord } from '../store/record'
import { canRefresh } from '../store/stamps'
import { issueTicket } from './ticket'
import type { Core } from '../types/core'

/** A usable record. One that `isStale` is renewed first, or not given if it cannot be. */
async function obtain(
  core: Core,
  isStale: (record: SessionRecord, hasWaited?: boolean) => unknown,
): Promise<SessionRecord | undefined> {
  const ticket = issueTicket(core)
  const waiting = pass(core, ticket)
  if (waiting) await waiting
  const { record } = ticket
  if (!record || ticket.fresh || !isStale(record, ticket.hasWaited)) return record
  // A socket cannot tell a refusal from a dropped line, so the caller's word never ends a session.
  if (!canRefresh(core, record)) return undefined
  ticket.verdict = { code: 'ACCESS_TOKEN_EXPIRED' }
  await pass(core, ticket)
  return ticket.record
}

export async function getToken(core: Core, { rejected }: { rejected?: string } = {}): Promise<string | null> {
  try {
    const record = await obtain(
      core,
      ({ accessToken }) =>
        rejected && [accessToken, ...Object.values(headersFor(core, accessToken))].includes(rejected),
    )
    return (record && record.accessToken) || null
  } catch (error) {
    if (isAuthError(error) && error.code.endsWith('INVALID')) return null
    throw error
  }
}

export async function refresh(core: Core): Promise<void> {
  if (await obtain(core, (_, hasWaited) => !hasWaited)) return
  throw core.live
    ? new AuthError('REFRESH_FAILED', {
        reason: 'unsupported',
        detail: 'It needs backend.refresh and a refresh token.',
      })
    : new AuthError('AUTH_INVALID')
}
