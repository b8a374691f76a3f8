import { misuse } from '../base/errors'
import { readClaims } from '../base/jwt'
import { fieldsOf, toId } from '../base/values'
import { readTime, readTtlMs } from '../http/lifetimes'
import { dataOf, noTokenError } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'

export interface OAuth2Options {
  /** The token endpoint. */
  refreshUrl: string
  clientId: string
  /** The revocation endpoint. Without it, signing out does not reach the server. */
  revokeUrl?: string
}

/** RFC 6749's errors that blame the client's set-up and not the user's grant. */
const SET_UP_FAULT = /^(invalid_(request|client|scope)|unauthorized_client|unsupported_grant_type)$/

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
    async refresh({ refreshToken, send }) {
      const form: Record<string, string> = { grant_type: 'refresh_token', client_id: clientId }
      if (refreshToken) form.refresh_token = refreshToken
      const { status, body } = await send({ url: refreshUrl, form })
      const { error } = fieldsOf(body)
      const grant = readGrant(body)
      if (grant) return grant
      // Where the refresh token is a cookie, a browser that has none makes an invalid request.
      if (error === 'invalid_grant' || (error === 'invalid_request' && !refreshToken)) return null
      if (SET_UP_FAULT.test(`${error}`)) throw new Error(`The server answered ${error}.`)
      if (status === 401) return null
      throw noTokenError(body)
    },
    async signOut({ accessToken, refreshToken, send }) {
      if (!revokeUrl) return
      const token = refreshToken ?? accessToken
      await send({ url: revokeUrl, form: token ? { token, client_id: clientId } : { client_id: clientId } })
    },
  }
}
