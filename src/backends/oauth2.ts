import { misuse } from '../base/errors'
import { readClaims } from '../base/jwt'
import { fieldsOf, toId } from '../base/values'
import { readTime, readTtlMs } from '../http/lifetimes'
import { looksLikeSuccess } from '../http/refresh-reply'
import { isSuccess } from '../http/reply'
import type { Reply, TokenContext } from '../types/backend'
import { dataOf } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'
import { acceptedGrant, refreshError, setUpFaultIn, throwUnlessRefusal, withParsedForm } from './refresh-outcome'

export interface OAuth2Options {
  /** The token endpoint. */
  refreshUrl: string
  clientId: string
  /** The revocation endpoint. Without it, signing out does not reach the server. */
  revokeUrl?: string
  /** Sent with each refresh. */
  scope?: string
}

function throwUnlessRefused(reply: Reply, context: TokenContext): void {
  const { status, body } = reply
  // Whatever its description adds, and even as a 404, this error is the token endpoint's own.
  const isInvalidGrant = fieldsOf(body).error === 'invalid_grant' && status < 500 && status !== 408 && status !== 429
  if (isInvalidGrant || (isSuccess(status) && !body)) return
  const fault = !looksLikeSuccess(reply, context) && setUpFaultIn(body)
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
  const defaults = { refreshUrl: '', clientId: '', revokeUrl: '', scope: '' }
  const { refreshUrl, clientId, revokeUrl, scope } = readOptions(options, defaults)
  if (!refreshUrl || !clientId) throw misuse('oauth2 needs a refreshUrl and a clientId.')
  return {
    readGrant,
    async refresh(context) {
      const { refreshToken, send } = context
      const form: Record<string, string> = { grant_type: 'refresh_token', client_id: clientId }
      if (refreshToken) form.refresh_token = refreshToken
      if (scope) form.scope = scope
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
