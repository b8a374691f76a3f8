// What a record's stamps mean at this moment. An unknown stamp never passes.
import type { SessionRecord } from './record'
import type { Backend } from './types/backend'

export const isPast = (stamp = Infinity): boolean => Date.now() >= stamp

const hasRefreshCredential = (record: SessionRecord, backend: Backend): boolean =>
  !!(backend.refresh && (record.refreshToken || backend.cookie))

export const canRefresh = (record: SessionRecord, backend: Backend): boolean =>
  hasRefreshCredential(record, backend) && !isPast(record.refreshExpiresAt)

/** When the last credential passes its stamp. */
export const endOf = (record: SessionRecord, backend: Backend): number =>
  Math.max(record.expiresAt ?? Infinity, hasRefreshCredential(record, backend) ? (record.refreshExpiresAt ?? Infinity) : 0)

/** The margin is at most a fifth of the lifetime, or a short-lived token would be due on arrival. */
export function isNearExpiry({ expiresAt, hintAt, receivedAt = 0 }: SessionRecord, aheadMs: number): boolean {
  const stamp = expiresAt ?? hintAt
  return !!stamp && isPast(stamp - Math.min(aheadMs, (stamp - receivedAt) / 5))
}
