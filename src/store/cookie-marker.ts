// Script can neither see nor delete an HttpOnly cookie, and all tabs send it whether or not they share storage.
// So a marker in the platform's storage says which sign-in last set it, or that the user has signed out since.
import { newEra } from '../sign-in/era'
import { beganAt, blankRecord, parseRecord, type SessionRecord } from './record'
import { isForgotten } from './stamps'
import { hold, readKey, writeKey } from './store'
import type { Core, Pending } from '../types/core'
import { merge } from '../base/values'

export const markerKey = (core: Core): string => `${core.storageKey}:cookie`

export function writeMarker(core: Core, marker: SessionRecord): Pending {
  if (!core.backend.cookie) return undefined
  if (marker.ended) core.closedIds.add(marker.id)
  core.inCookie = undefined
  core.marker = marker
  return writeKey(core, core.platform.storage, markerKey(core), () => marker)
}

/** Acts on a marker that was found at launch, or that another tab wrote. */
export function followMarker(core: Core): void {
  const { live, marker, isOpen } = core
  if (live && marker && beganAt(marker) > beganAt(live)) {
    // The cookie is no longer this sign-in's. The same user needs only a new token; to go on as anyone else would be wrong.
    const isSameUser = marker.userId && marker.userId === live.userId && core.backend.refresh
    void hold(core, isSameUser ? merge(live, { expiresAt: 1 }) : undefined, true)
  }
  const mayRestore =
    core.backend.cookie === 'refresh' && !core.live && (marker ? !marker.ended && !isForgotten(core, marker) : !isOpen)
  // Requests from before another tab's sign-in are a guest's, and must not go on as that user.
  if (isOpen && mayRestore) core.era = newEra()
  // What is restored counts as old as its marker, so that every later marker outranks it.
  core.inCookie = mayRestore ? blankRecord(beganAt(marker), marker && marker.run) : undefined
}

export const syncMarker = (core: Core): Pending =>
  core.backend.cookie &&
  readKey(core, core.platform.storage, markerKey(core), (text) => {
    core.marker = parseRecord(text)
    core.lastAt = Math.max(core.lastAt, beganAt(core.marker))
    if (core.isOpen) followMarker(core)
    core.wake()
  })
