// Script can neither see nor delete an HttpOnly cookie, and all tabs send it whether or not they share storage.
// So a marker in the platform's storage says which sign-in last set it, or that the user has signed out since.
import { newEra } from './era'
import { beganAt, blankRecord, parseRecord, type SessionRecord } from './record'
import { isForgotten } from './stamps'
import { hold, readKey, writeKey } from './store'
import type { Core, Pending } from './types/core'

export const markerKey = (core: Core): string => `${core.storageKey}:cookie`

export const markerOf = (core: Core): SessionRecord | undefined => parseRecord(core.seen.get(markerKey(core)))

export function writeMarker(core: Core, marker: SessionRecord): Pending {
  core.inCookie = undefined
  return core.backend.cookie && writeKey(core, core.platform.storage, markerKey(core), () => marker)
}

/** Acts on a marker that was found at launch, or that another tab wrote. */
export function followMarker(core: Core): void {
  const marker = markerOf(core)
  const { live, isOpen } = core
  // The cookie is no longer this sign-in's: to refresh with it would be to act as someone else.
  const isTaken =
    live &&
    marker &&
    !(marker.userId && marker.userId === live.userId) &&
    (beganAt(marker) > beganAt(live) || (isOpen && (marker.ended || marker.userId !== live.userId)))
  if (isTaken) void hold(core, undefined, true)
  const mayRestore = core.backend.cookie === 'refresh' && !core.live && (marker ? !marker.ended && !isForgotten(core, marker) : !isOpen)
  // Requests from before another tab's sign-in are a guest's, and must not go on as that user.
  if (isOpen && mayRestore) core.era = newEra()
  core.inCookie = mayRestore ? blankRecord(marker, marker && marker.run) : undefined
}

export const syncMarker = (core: Core): Pending =>
  core.backend.cookie &&
  readKey(core, core.platform.storage, markerKey(core), () => {
    if (core.isOpen) followMarker(core)
    core.wake()
  })
