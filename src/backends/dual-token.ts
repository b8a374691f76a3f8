import { encodeQuery } from '../base/url'
import { fieldsOf, toId } from '../base/values'
import { readTime, readTtlMs } from '../http/lifetimes'
import type { Verdict } from '../types/backend'
import { dataOf, noTokenError } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'

export interface DualTokenOptions {
  /** Default '/user/user/refresh-token'. */
  refreshUrl?: string
  /** The header that carries the token, with no prefix. Default 'authentication'. */
  header?: string
}

/** The statuses on which the body's code is the server's own word. */
const STATUS_THAT_MAY_REFUSE = /^(2..|40[03])$/
/** Success, and the codes of an outage. */
const CODE_THAT_IS_NO_REFUSAL = /^(1|429|5\d\d)$/

function readGrant(body: unknown): PresetGrant | undefined {
  const data = fieldsOf(dataOf(body))
  const { code } = fieldsOf(body)
  const hasFailed = code != null && toId(code) !== '1'
  if (hasFailed || !data.accessToken) return undefined
  return {
    accessToken: toId(data.accessToken),
    refreshToken: toId(data.refreshToken),
    accessTtlMs: readTtlMs(data.accessExpiresIn),
    refreshTtlMs: readTtlMs(data.refreshExpiresIn),
    accessExpiresAt: readTime(data.accessExpiresAt),
    userId: toId(data.userId),
  }
}

function withRefreshToken(url: string, refreshToken: string | undefined): string {
  if (!refreshToken) return url
  const separator = url.includes('?') ? '&' : '?'
  return url + separator + encodeQuery({ refreshToken })
}

/** The usual uni-app server: an access and a refresh token, in replies of the form `{ code: 1, data }`. */
export function dualToken(options?: DualTokenOptions): Preset {
  const { refreshUrl, header } = readOptions(options, {
    refreshUrl: '/user/user/refresh-token',
    header: 'authentication',
  })
  return {
    envelope: true,
    authorize: (token) => ({ [header]: token }),
    readGrant,
    async refresh({ refreshToken, send }) {
      const { status, body } = await send({ url: withRefreshToken(refreshUrl, refreshToken), method: 'POST' })
      const grant = readGrant(body)
      if (grant) return grant

      const { code, error } = fieldsOf(body)
      const refusal: Verdict = { code: error === 'TOKEN_INVALID' ? 'TOKEN_INVALID' : 'AUTH_INVALID' }
      if (status === 401) return refusal
      // With no code in the body, the status alone decides.
      if (code == null) throw noTokenError(body, status)
      if (STATUS_THAT_MAY_REFUSE.test(`${status}`) && !CODE_THAT_IS_NO_REFUSAL.test(`${code}`)) return refusal
      throw noTokenError(body)
    },
  }
}
