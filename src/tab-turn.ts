import type { Context } from './context'
import { versionOf, type SessionRecord } from './record'
import type { Pending } from './storage-lane'

/** How long after its timeout a refresh call may still answer. */
export const LATE_ANSWER_MS = 30_000
/** A freed lock reaches the next tab sooner than a write to localStorage does. So the lock outlasts the write. */
const HOLD_AFTER_WRITE_MS = 5000
const POLL_MS = 50

/** Ends a turn. After a write, the generation's lock is kept until other tabs have surely seen it. */
export type EndTurn = (hasWritten?: boolean) => void

export interface TabTurns {
  /**
   * Waits until no other tab is at work on this record, and reads storage again. Undefined if the turn stopped being
   * wanted. It polls: a tab that queued for the lock could be handed it while frozen.
   */
  take(record: SessionRecord, isWanted: () => boolean): Promise<EndTurn | undefined>
  /** Takes in what other tabs have written. */
  sync(): Pending
  dispose(): void
}

export function createTabTurns(context: Context, sync: () => Pending): TabTurns {
  const { platform: { tabs }, backend, storageKey, refreshTimeoutMs, timers } = context
  /** The locks kept after a write, by name, each with the function that frees it. */
  const held = new Map<string, () => void>()
  const lock = async (name: string | false): Promise<(() => void) | undefined> =>
    tabs && name ? tabs.tryLock(name, refreshTimeoutMs + LATE_ANSWER_MS) : () => undefined

  function hold(name: string, free: () => void): void {
    const cancel = timers.after(HOLD_AFTER_WRITE_MS, release, true)
    function release(): void {
      cancel()
      held.delete(name)
      free()
    }
    held.set(name, release)
  }

  return {
    async take(record, isWanted) {
      const name = `${storageKey}:${versionOf(record)}`
      held.get(name)?.()
      while (isWanted()) {
        const freeGeneration = await lock(!!backend.refresh && name)
        // Tabs that share no storage still share the cookie.
        const freeCookie = freeGeneration && (await lock(!!backend.cookie && storageKey))
        const end: EndTurn = (hasWritten) => {
          freeCookie?.()
          if (tabs && freeGeneration && hasWritten && !timers.isDisposed()) hold(name, freeGeneration)
          else freeGeneration?.()
        }
        await sync()
        if (freeCookie && isWanted()) return end
        end()
        if (isWanted()) await timers.within(POLL_MS)
      }
      return undefined
    },
    sync,
    dispose: () => held.forEach((release) => release()),
  }
}
