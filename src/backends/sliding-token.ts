import { exampleDuration } from '../base/check-options'
import { copyJson } from '../base/json'
import { fieldsOf, isString, type Fields } from '../base/values'
import { toUserId } from '../http/user'
import type { Grant } from '../types/backend'
import { dataOf, isFailure } from './envelope'
import { readOptions, type Preset } from './preset'
import { bareToken, singleToken } from './single-token'

export interface SlidingTokenOptions {
  /** How long an idle token lives on the server. Default 1_800_000, which is 30 minutes. Infinity: until it is refused. */
  ttlMs?: number
  /** The header that carries the token. Default 'authorization'. */
  header?: string
  /** A word before the token, such as 'Bearer'. Default: none. */
  prefix?: string
  /** Default '/user/logout'. */
  logoutUrl?: string
  /** A reply header in which the server sends a new token. Default: none. */
  renewalHeader?: string
}

/** The user is public state, so whatever is named like a token, or holds this one, is left out at any depth. */
function withoutTokens(fields: Fields, token: string): Fields {
  const isSecret = (key: string, value: unknown): boolean =>
    /token/i.test(key) || (isString(value) && value.includes(token))
  return copyJson(fields, (key, value) => (isSecret(key, value) ? undefined : value))
}

function readGrant(body: unknown, prefix: string): Grant | undefined {
  const data = fieldsOf(body).token ? body : dataOf(body)
  const accessToken = bareToken(fieldsOf(data).token || data, prefix)
  if (!accessToken || isFailure(body)) return undefined
  const user = withoutTokens(fieldsOf(data), accessToken)
  // Beside a top-level token are the envelope's fields, not the user's.
  const isEnvelope = data === body && (user.code != null || user.success)
  if (isEnvelope || !Object.keys(user).length) return { accessToken }
  return {
    accessToken,
    user,
    userId: toUserId(user.userId || user.id),
    roles: user.roles,
    permissions: user.permissions,
  } as Grant
}

/** One token that the server renews on every use, in the style of hmdp. */
export function slidingToken(options?: SlidingTokenOptions): Preset {
  const settings = readOptions(
    options,
    { ttlMs: 1_800_000, header: 'authorization', prefix: '', logoutUrl: '/user/logout', renewalHeader: '' },
    { ttlMs: exampleDuration(options?.ttlMs) },
  )
  const { ttlMs, prefix, renewalHeader } = settings
  return {
    ...singleToken(settings),
    slidingTtlMs: ttlMs,
    readGrant: (body) => readGrant(body, prefix),
    readRenewal(headers) {
      const accessToken = bareToken(headers[renewalHeader.toLowerCase()], prefix)
      return accessToken ? { accessToken } : undefined
    },
  }
}
