import { encodeQuery } from '../base/url'
import { fieldsOf, positive, toId } from '../base/values'
import { dataOf, noToken } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'

export interface DualTokenOptions {
  /** Default '/user/user/refresh-token'. */
  refreshUrl?: string
  /** The header that carries the token, with no prefix. Default 'authentication'. */
  header?: string
}

/** The statuses on which the body's code is the server's own word. */
const MAY_REFUSE = /^(2..|40[03])$/
/** Success, and the codes of an outage. */
const NO_REFUSAL = /^(1|429|5\d\d)$/

function readGrant(body: unknown): PresetGrant | undefined {
  const data = fieldsOf(dataOf(body))
  const { code } = fieldsOf(body)
  if ((code != null && toId(code) !== '1') || !data.accessToken) return undefined
  return {
    accessToken: toId(data.accessToken),
    refreshToken: toId(data.refreshToken),
    accessTtlMs: positive(data.accessExpiresIn),
    refreshTtlMs: positive(data.refreshExpiresIn),
    userId: toId(data.userId),
  }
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
      const query = refreshToken ? (refreshUrl.includes('?') ? '&' : '?') + encodeQuery({ refreshToken }) : ''
      const { status, body } = await send({ url: refreshUrl + query, method: 'POST' })
      const { code, error } = fieldsOf(body)
      const grant = readGrant(body)
      if (grant) return grant
      if (status !== 401) {
        if (code == null) throw noToken(body, status)
        if (!MAY_REFUSE.test(`${status}`) || NO_REFUSAL.test(`${code}`)) throw noToken(body)
      }
      return { code: error === 'TOKEN_INVALID' ? error : 'AUTH_INVALID' }
    },
  }
}
