import { syncMarker } from './cookie-marker'
import type { SessionRecord } from './record'
import { whenDone } from './storage-lane'
import { syncRecord } from './store'
import { after, within } from '../base/timers'
import type { Core, Pending } from '../types/core'
import { noop } from '../base/values'

/** How long after its timeout a refresh call may still answer. */
export const LATE_ANSWER_MS = 30_000
/** A freed lock reaches the next tab sooner than a write to localStorage does. So the lock outlasts the write. */
const HOLD_AFTER_WRITE_MS = 5000
const POLL_MS = 50

/** Takes in what other tabs have written. */
export const sync = (core: Core): Pending => whenDone(syncRecord(core), () => syncMarker(core))

/** Ends a turn. After a write, the generation's lock is kept until other tabs have surely seen it. */
export type EndTurn = (hasWritten?: boolean) => void

/**
 * Waits until no other tab is at work on this record, and reads storage again. Undefined if the turn stopped being
 * wanted. It polls: a tab that queued for the lock could be handed it while frozen.
 */
export async function takeTurn(
  core: Core,
  record: SessionRecord,
  isWanted: () => boolean,
): Promise<EndTurn | undefined> {
  const {
    platform: { tabs },
    backend,
    storageKey,
  } = core
  const lock = (isNeeded: unknown, name: string): Promise<(() => void) | undefined> | (() => void) =>
    tabs && isNeeded ? tabs.tryLock(name, core.refreshTimeoutMs + LATE_ANSWER_MS) : noop

  while (isWanted()) {
    const freeGeneration = await lock(backend.refresh, `${storageKey}:${record.id}:${record.gen}`)
    // Tabs that share no storage still share the cookie.
    const freeCookie = freeGeneration && (await lock(backend.cookie, storageKey))
    const end: EndTurn = (hasWritten) => {
      if (freeCookie) freeCookie()
      if (freeGeneration && tabs && hasWritten) after(core, HOLD_AFTER_WRITE_MS, freeGeneration, true)
      else if (freeGeneration) freeGeneration()
    }
    await sync(core)
    if (freeCookie && isWanted()) return end
    end()
    if (isWanted()) await within(core, POLL_MS)
  }
  return undefined
}
