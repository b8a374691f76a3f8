import { isSuccess } from '../reply'
import type { Backend, Grant } from '../types/backend'
import { encodeQuery } from '../url'
import { fieldsOf, isObject, isString, positive, toId } from '../values'

export interface DualTokenOptions {
  /** Default '/user/user/refresh-token'. */
  refreshUrl?: string
  /** The header that carries the token, with no prefix. Default 'authentication'. */
  header?: string
}

function readGrant(body: unknown): Grant<never> | undefined {
  const { code = 1, data } = fieldsOf(body)
  const { accessToken, refreshToken, accessExpiresIn, refreshExpiresIn, userId } = fieldsOf(isObject(data) ? data : body)
  if (Number(code) !== 1 || !isString(accessToken)) return undefined
  return {
    accessToken,
    refreshToken: isString(refreshToken) ? refreshToken : undefined,
    accessTtlMs: positive(accessExpiresIn),
    refreshTtlMs: positive(refreshExpiresIn),
    userId: toId(userId),
  }
}

/** The usual uni-app server: an access and a refresh token, in replies of the form `{ code: 1, data }`. */
export function dualToken({ refreshUrl = '/user/user/refresh-token', header = 'authentication' }: DualTokenOptions = {}): Backend<never> {
  return {
    envelope: true,
    authorize: (token) => ({ [header]: token }),
    readGrant,
    async refresh({ refreshToken = '', send }) {
      const url = `${refreshUrl}${refreshUrl.includes('?') ? '&' : '?'}${encodeQuery({ refreshToken })}`
      const { status, body } = await send({ url, method: 'POST' })
      const grant = readGrant(body)
      if (grant) return grant
      const { code, error } = fieldsOf(body)
      const isRefusal = status === 401 || ((isSuccess(status) || status === 400 || status === 403) && code != null && !/^(1|429|5\d\d)$/.test(`${code}`))
      if (isRefusal) return { code: error === 'TOKEN_INVALID' ? error : 'AUTH_INVALID' }
      throw new Error('The reply holds no token.')
    },
  }
}
