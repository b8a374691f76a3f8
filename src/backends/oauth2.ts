import { misuse } from '../errors'
import { readClaims } from '../jwt'
import type { Backend, Grant } from '../types/backend'
import { fieldsOf, isString, positive, toId } from '../values'

export interface OAuth2Options {
  /** The token endpoint. */
  refreshUrl: string
  clientId: string
  /** The revocation endpoint. Without it, signing out does not reach the server. */
  revokeUrl?: string
}

function readGrant(body: unknown): Grant<never> | undefined {
  const reply = fieldsOf(fieldsOf(body).access_token ? body : fieldsOf(body).data)
  if (!isString(reply.access_token)) return undefined
  return {
    accessToken: reply.access_token,
    refreshToken: isString(reply.refresh_token) ? reply.refresh_token : undefined,
    accessTtlMs: positive(Number(reply.expires_in) * 1000),
    refreshTtlMs: positive(Number(reply.refresh_expires_in) * 1000),
    userId: toId(readClaims(reply.id_token).sub),
  }
}

/** An OAuth 2 or OpenID Connect server, for a public client. */
export function oauth2(options: OAuth2Options): Backend<never> {
  const { refreshUrl, clientId, revokeUrl } = { ...options }
  if (!refreshUrl || !clientId) throw misuse('oauth2 needs a refreshUrl and a clientId.')
  return {
    readGrant,
    async refresh({ refreshToken, send }) {
      const form = { grant_type: 'refresh_token', ...(refreshToken && { refresh_token: refreshToken }), client_id: clientId }
      const { body } = await send({ url: refreshUrl, form })
      const grant = readGrant(body)
      const { error } = fieldsOf(body)
      if (grant || error === 'invalid_grant') return grant ?? null
      throw new Error(/^[a-z_]{1,23}$/.test(`${error ?? ''}`) ? `The server answered ${error}.` : 'The reply holds no token.')
    },
    async signOut({ accessToken, refreshToken, send }) {
      const token = refreshToken ?? accessToken
      if (revokeUrl) await send({ url: revokeUrl, form: { ...(token && { token }), client_id: clientId } })
    },
  }
}
