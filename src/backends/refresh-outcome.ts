// How the presets read the reply to a refresh.
import { fieldsOf, positive } from '../base/values'
import { parseForm } from '../http/form'
import { findWords, isOutage, looksLikeSuccess, transientFaultIn, type KnownTokens } from '../http/refresh-reply'
import { isSuccess } from '../http/reply'
import { lastWordOf } from '../http/token-prefix'
import type { Reply } from '../types/backend'
import type { PresetGrant } from './preset'

/**
 * The errors that blame the client's set-up and not the user's grant: RFC 6749's, GitHub's and Entra's. `invalid_request`
 * is not one, as Dex refuses with it, unless its description asks for a secret or forbids the call's origin.
 */
const SET_UP_FAULT =
  /invalid_(client|scope|resource|target)|unauthorized_client|unsupported_grant_type|incorrect_client_credentials|redirect_uri_mismatch|client_secret|cross_origin|dpop_(nonce|proof)/

export const setUpFaultIn = (body: unknown): string | undefined => findWords(body, SET_UP_FAULT)

export const withParsedForm = (reply: Reply): Reply => ({ ...reply, body: parseForm(reply.body) })

/** A new token counts whatever the reply's code: the server has made the change. A failure may repeat the old one. */
export function acceptedGrant(
  grant: PresetGrant | undefined,
  { accessToken }: KnownTokens,
  { saysSuccess }: { saysSuccess: boolean },
): PresetGrant | undefined {
  const isNew = lastWordOf(grant?.accessToken) !== lastWordOf(accessToken)
  return isNew || saysSuccess ? grant : undefined
}

/** `isSpent` tells the session whether the refresh token must not be sent again, which it would otherwise guess. */
export const refreshError = (message: string, { isSpent = false } = {}): Error =>
  Object.assign(new Error(message), { isSpent })

export function noTokenError({ body }: Reply, options?: { isSpent: boolean }): Error {
  const code = positive(fieldsOf(body).code)
  const fault = transientFaultIn(body)
  const withCode = code ? `, with code ${code}` : ''
  return refreshError(`The reply holds no access token${withCode}${fault ? `: ${fault}` : ''}.`, options)
}

/** Returns only if this reply with no grant is the server's refusal. `codeSays` is the dialect's reading of its code. */
export function throwUnlessRefusal(reply: Reply, known: KnownTokens, codeSays?: 'success' | 'failure'): void {
  const isSpent = codeSays ? codeSays === 'success' && isSuccess(reply.status) : looksLikeSuccess(reply, known)
  if (isSpent || isOutage(reply)) throw noTokenError(reply, { isSpent })
}
