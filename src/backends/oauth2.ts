import { misuse } from '../base/errors'
import { readClaims } from '../base/jwt'
import { fieldsOf, toId } from '../base/values'
import { readTime, readTtlMs } from '../http/lifetimes'
import { findWords, looksLikeSuccess } from '../http/refresh-reply'
import { isSuccess } from '../http/reply'
import type { Reply, TokenContext } from '../types/backend'
import { dataOf } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'
import { acceptedGrant, refreshError, throwUnlessRefusal, withParsedForm } from './refresh-outcome'

export interface OAuth2Options {
  /** The token endpoint. */
  refreshUrl: string
  clientId: string
  /** The revocation endpoint. Without it, signing out does not reach the server. */
  revokeUrl?: string
}

/**
 * The errors that blame the client's set-up and not the user's grant: RFC 6749's, GitHub's and Entra's. `invalid_request`
 * is not one, as Dex refuses with it, unless its description asks for a secret or forbids the call's origin.
 */
const SET_UP_FAULT =
  /invalid_(client|scope|resource|target)|unauthorized_client|unsupported_grant_type|incorrect_client_credentials|redirect_uri_mismatch|client_secret|cross_origin|dpop_(nonce|proof)/

function throwUnlessRefused(reply: Reply, context: TokenContext): void {
  const { status, body } = reply
  // Whatever its description adds, and even as a 404, this error is the token endpoint's own.
  const isInvalidGrant = fieldsOf(body).error === 'invalid_grant' && status < 500 && status !== 408 && status !== 429
  if (isInvalidGrant || (isSuccess(status) && !body)) return
  const fault = !looksLikeSuccess(reply, context) && findWords(body, SET_UP_FAULT)
  if (fault) throw refreshError(`The server answered ${fault}.`)
  throwUnlessRefusal(reply, context)
}

function readGrant(body: unknown): PresetGrant | undefined {
  const reply = fieldsOf(fieldsOf(body).access_token ? body : dataOf(body))
  if (!reply.access_token) return undefined
  return {
    accessToken: toId(reply.access_token),
    refreshToken: toId(reply.refresh_token),
    accessTtlMs: readTtlMs(reply.expires_in, 1000),
    refreshTtlMs: readTtlMs(reply.refresh_expires_in ?? reply.refresh_token_expires_in, 1000),
    accessExpiresAt: readTime(reply.expires_at),
    userId: toId(readClaims(reply.id_token).sub),
  }
}

/** An OAuth 2 or OpenID Connect server, for a public client. */
export function oauth2(options: OAuth2Options): Preset {
  const { refreshUrl, clientId, revokeUrl } = readOptions(options, { refreshUrl: '', clientId: '', revokeUrl: '' })
  if (!refreshUrl || !clientId) throw misuse('oauth2 needs a refreshUrl and a clientId.')
  return {
    readGrant,
    async refresh(context) {
      const { refreshToken, send } = context
      const form: Record<string, string> = { grant_type: 'refresh_token', client_id: clientId }
      if (refreshToken) form.refresh_token = refreshToken
      const reply = withParsedForm(await send({ url: refreshUrl, form }))
      const saysSuccess = looksLikeSuccess(reply, context)
      const grant = acceptedGrant(readGrant(reply.body), context, { saysSuccess })
      if (grant) return grant
      throwUnlessRefused(reply, context)
      return null
    },
    async signOut({ accessToken, refreshToken, send }) {
      if (!revokeUrl) return
      const token = refreshToken ?? accessToken
      await send({ url: revokeUrl, form: token ? { token, client_id: clientId } : { client_id: clientId } })
    },
  }
}
