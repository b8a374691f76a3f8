// What a record's stamps mean at this moment. An unknown stamp never passes.
import type { SessionRecord } from './record'
import type { Core } from '../types/core'

export const isPast = (stamp = Infinity): boolean => Date.now() >= stamp

/** Until when it can be refreshed: 0 if it has nothing to refresh with. */
function renewableUntil({ backend, storage, platform }: Core, record: SessionRecord): number {
  if (!backend.refresh || !(record.refreshToken || backend.cookie)) return 0
  // Tabs that share no storage with this one prolong the cookie unseen.
  return (backend.cookie && storage !== platform.storage ? 0 : record.refreshExpiresAt) || Infinity
}

export const canRefresh = (core: Core, record: SessionRecord): boolean => !isPast(renewableUntil(core, record))

/** When the last credential passes its stamp. */
export const endOf = (core: Core, record: SessionRecord): number =>
  Math.max(record.expiresAt || Infinity, renewableUntil(core, record))

export const isOver = (core: Core, record: SessionRecord): boolean => isPast(endOf(core, record))

/** The margin is at most a fifth of the lifetime, or a short-lived token would be due on arrival. */
export const isNearExpiry = (
  core: Core,
  { hintAt = Infinity, expiresAt = hintAt, receivedAt = 0 }: SessionRecord,
): boolean => isPast(expiresAt - Math.min(core.refreshAheadMs, (expiresAt - receivedAt) / 5))

export const runIdOf = ({ platform }: Core): string => (platform.runId ? platform.runId() : `${Math.random()}`)

/** It was signed in with `remember: false`, before the browser closed. */
export const isForgotten = (core: Core, { run }: SessionRecord): boolean => !!run && run !== runIdOf(core)
