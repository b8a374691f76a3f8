import { trimSlash } from '../base/url'
import { fieldsOf, isFunction, isString, toId } from '../base/values'
import { readTime } from '../http/lifetimes'
import type { Reply } from '../types/backend'
import { bearerHeader } from './bearer'
import { dataOf, isFailure, messageOf, noTokenError } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'

type TenantId = string | number

export interface YudaoOptions {
  /** Default '/system/auth', for `/admin-api`. Under `/app-api` it is '/member/auth'. */
  authUrl?: string
  /** Sent as `tenant-id`. A function is asked on every request. Default: none, for a server with tenants switched off. */
  tenantId?: TenantId | (() => TenantId | null | undefined)
}

function readGrant(body: unknown): PresetGrant | undefined {
  const data = fieldsOf(dataOf(body))
  if (isFailure(body) || !data.accessToken) return undefined
  return {
    accessToken: toId(data.accessToken),
    refreshToken: toId(data.refreshToken),
    accessExpiresAt: readTime(data.expiresTime),
    userId: toId(data.userId),
  }
}

function refusesRefreshToken({ status, body }: Reply): boolean {
  const code = `${fieldsOf(body).code}`
  if (status === 401 || code === '401') return true
  // A missing tenant is code 400 too, so only the message tells that the refresh token is to blame.
  return code === '400' && /刷新令牌|refresh.?token/i.test(messageOf(body))
}

function refusesTenant({ body }: Reply): boolean {
  return /^(403|100201500[0-2])$/.test(`${fieldsOf(body).code}`) || messageOf(body).includes('租户')
}

/** yudao (ruoyi-vue-pro): every reply is HTTP 200, and every call names its tenant. */
export function yudao(options?: YudaoOptions): Preset {
  const given = fieldsOf(options).tenantId
  // A tenant id may be a function, a string or a number. Anything else is checked as a number, and refused.
  const examples = { tenantId: isFunction(given) || isString(given) ? given : 0 }
  const { authUrl, tenantId } = readOptions(options, { authUrl: '/system/auth', tenantId: '' }, examples)
  const headers = (): Record<string, string> => {
    const id = toId(isFunction(tenantId) ? tenantId() : tenantId)
    return id ? { 'tenant-id': id } : {}
  }
  return {
    envelope: true,
    headers,
    readGrant,
    async refresh({ refreshToken, send }) {
      // `authUrl` may lie outside `apiUrl`, where `send` adds no headers.
      const reply = await send({
        url: `${trimSlash(authUrl)}/refresh-token`,
        headers: headers(),
        form: refreshToken ? { refreshToken } : {},
      })
      const grant = readGrant(reply.body)
      if (grant) return grant
      if (refusesRefreshToken(reply)) return null
      if (refusesTenant(reply)) throw new Error('The server refused the tenant. Check tenantId.')
      throw noTokenError(reply.body)
    },
    signOut: ({ accessToken, send }) =>
      send({
        url: `${trimSlash(authUrl)}/logout`,
        method: 'POST',
        headers: { ...headers(), ...bearerHeader(accessToken) },
      }),
  }
}
