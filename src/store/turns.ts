import type { Timers } from '../base/timers'
import { noop } from '../base/values'
import type { Backend } from '../types/backend'
import type { Tabs } from '../types/platform'
import type { SessionRecord } from './record'
import type { Store } from './store'

/** Lets one tab at a time work on a token. */
export interface Turns {
  /** Waits until no other tab is at work on this record, and reads storage again. Undefined if it stopped being wanted. */
  take(record: SessionRecord, isWanted: () => boolean): Promise<Turn | undefined>
}

export interface Turn {
  /** After a write, the generation's lock is kept until other tabs have surely seen it. */
  end(result: { hasWritten: boolean }): void
}

interface Parts {
  tabs: Tabs | undefined
  backend: Pick<Backend, 'cookie' | 'refresh'>
  storageKey: string
  /** The longest that a turn can last. */
  leaseMs: number
  store: Pick<Store, 'sync'>
  timers: Timers
}

type Unlock = () => void

/** A freed lock reaches the next tab sooner than a write to localStorage does. So the lock outlasts the write. */
const HOLD_AFTER_WRITE_MS = 5000
const POLL_MS = 50

export function createTurns({ tabs, backend, storageKey, leaseMs, store, timers }: Parts): Turns {
  const lockGeneration = ({ id, gen }: SessionRecord): Promise<Unlock | undefined> | Unlock =>
    tabs && backend.refresh ? tabs.tryLock(`${storageKey}:${id}:${gen}`, leaseMs) : noop

  /** Tabs that share no storage still share the cookie. */
  const lockCookie = (): Promise<Unlock | undefined> | Unlock =>
    tabs && backend.cookie ? tabs.tryLock(storageKey, leaseMs) : noop

  const turnWith = (unlockGeneration: Unlock, unlockCookie: Unlock): Turn => ({
    end({ hasWritten }) {
      unlockCookie()
      if (tabs && hasWritten) timers.after(HOLD_AFTER_WRITE_MS, unlockGeneration, { background: true })
      else unlockGeneration()
    },
  })

  return {
    // It polls, because a tab that queued for the lock could be handed it while frozen.
    async take(record, isWanted) {
      while (isWanted()) {
        const unlockGeneration = await lockGeneration(record)
        const unlockCookie = unlockGeneration && (await lockCookie())
        await store.sync()
        if (unlockGeneration && unlockCookie && isWanted()) return turnWith(unlockGeneration, unlockCookie)
        unlockCookie?.()
        unlockGeneration?.()
        if (isWanted()) await timers.sleep(POLL_MS)
      }
      return undefined
    },
  }
}
