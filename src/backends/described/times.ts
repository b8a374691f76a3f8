import { positive } from '../../base/values'
import { readTime, readTtlMs } from '../../http/lifetimes'
import type { Grant } from '../../types/backend'
import type { Fields } from './description'
import { findByName, onlyValue, readField } from './fields'

type Times = Pick<Grant, 'accessTtlMs' | 'refreshTtlMs' | 'accessExpiresAt'>
type TimeName = 'expiresIn' | 'expiresInMs' | 'expiresAt' | 'refreshExpiresIn' | 'refreshExpiresInMs'

/** Not `expires`, `expireTime` or `accessExpiresIn`, whose unit differs from server to server. */
const USUAL_NAMES: Record<TimeName, RegExp> = {
  expiresIn: /^expiresin$/,
  expiresInMs: /^(expiresinms|accessttlms)$/,
  expiresAt: /^(access(token)?)?expiresat$/,
  refreshExpiresIn: /^refresh(token)?expiresin$/,
  refreshExpiresInMs: /^(refreshexpiresinms|refreshttlms)$/,
}

/** Once one of a token's times is described, none of its others is looked for. */
function readGroup(names: TimeName[], fields: Fields, body: unknown): unknown[] {
  const isDescribed = names.some((name) => name in fields)
  return names.map((name) => {
    const field = fields[name]
    if (isDescribed) return field === undefined ? undefined : readField(field, body)
    const read = name === 'expiresAt' ? readTime : positive
    const readable = findByName(body, USUAL_NAMES[name]).filter(({ value }) => read(value))
    return onlyValue(name, readable)
  })
}

/** A described time that cannot be read is NaN, which the session reports. */
export function readTimes(fields: Fields, body: unknown): Times {
  const [seconds, ms, at] = readGroup(['expiresIn', 'expiresInMs', 'expiresAt'], fields, body)
  const [refreshSeconds, refreshMs] = readGroup(['refreshExpiresIn', 'refreshExpiresInMs'], fields, body)
  return {
    accessTtlMs: readTtlMs(ms) ?? readTtlMs(seconds, 1000),
    refreshTtlMs: readTtlMs(refreshMs) ?? readTtlMs(refreshSeconds, 1000),
    accessExpiresAt: readTime(at),
  }
}
