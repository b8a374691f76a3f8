// A tab keeps its turn during a refresh, so that no other spends the same token. Once the call has gone through
// `Calls`, which makes it at most once, another tab would only collect the same reply. So from then on a page that falls
// asleep gives up its turn, as a page that is reloaded does.
import { THAW_MS } from '../../src/base/timers'
import { noop } from '../../src/base/values'
import { isSuccess } from '../../src/http/reply'
import type { PlatformReply, Tabs } from '../../src/types/platform'
import { onSleep } from '../browser/sleep'
import { pause } from '../pause'
import type { RefreshCall } from './protocol'

export interface YieldingTurns {
  /** The session takes its locks through these. */
  tabs: Tabs
  /** Makes a call of the turn. Rejects if the turn was given up: another tab may have spent the token since. */
  during(call: RefreshCall, make: () => Promise<PlatformReply>): Promise<PlatformReply>
  /** With their replies forgotten, only their locks keep other tabs from these tokens. No tab needs them any more. */
  noteReplaced(storageKey: string, prefix: string): void
}

interface Lock {
  name: string
  leaseMs: number
  /** Undefined while the lock is given up. */
  free: (() => void) | undefined
  /** 'yielding': it is given up if the page falls asleep. 'ended': the session has freed it. */
  status: 'firm' | 'yielding' | 'ended'
  stopWatching(): void
}

const SLEPT = 'The page slept during the refresh.'

/** A call is named `<storageKey>:<id>:<gen>:<n>`. The token's lock and the cookie's are named by how that starts. */
const isUnder = (name: string, start: string): boolean => `${name}:`.startsWith(start)

const isGivenUp = (turn: Lock[]): boolean => turn.some(({ free }) => !free)

function giveUp(lock: Lock): unknown {
  const { free } = lock
  lock.free = undefined
  return free?.()
}

function setStatus(lock: Lock, status: Lock['status']): void {
  lock.stopWatching()
  lock.status = status
  lock.stopWatching = status === 'yielding' ? onSleep(() => giveUp(lock)) : noop
}

export function createYieldingTurns(tabs: Tabs): YieldingTurns {
  const locks = new Map<string, Lock>()

  async function tryLock(name: string, leaseMs: number): ReturnType<Tabs['tryLock']> {
    // Within this page, a lock that was given up still belongs to its turn.
    const free = locks.has(name) ? undefined : await tabs.tryLock(name, leaseMs)
    if (!free) return undefined
    const lock: Lock = { name, leaseMs, free, status: 'firm', stopWatching: noop }
    locks.set(name, lock)
    return () => {
      if (lock.status !== 'ended') locks.delete(name)
      setStatus(lock, 'ended')
      return giveUp(lock)
    }
  }

  /** Waits until the page has the turn again, or has heard that another tab has finished the work. */
  async function takeBack(turn: Lock[]): Promise<void> {
    while (turn.every(({ status }) => status === 'yielding') && isGivenUp(turn)) {
      // A page that has just woken sees an old localStorage, and would write its tokens over newer ones.
      await pause(THAW_MS)
      for (const lock of turn) {
        lock.free ??= await tabs.tryLock(lock.name, lock.leaseMs)
        if (lock.status === 'ended') giveUp(lock)
        if (!lock.free) break
      }
    }
  }

  return {
    tabs: { join: (key, listener) => tabs.join(key, listener), tryLock },

    async during({ refresh }, make) {
      const callName = `${refresh.storageKey}:${refresh.name}`
      const turn = [...locks.values()].filter(({ name }) => isUnder(callName, `${name}:`))
      if (isGivenUp(turn)) throw new Error(SLEPT)
      turn.forEach((lock) => setStatus(lock, 'yielding'))
      const sentAt = Date.now()
      const reply = await make()
      if (!isGivenUp(turn) || !isSuccess(reply.status)) return reply
      await takeBack(turn)
      // Another tab has gone on from this reply, and has newer tokens.
      if (isGivenUp(turn)) throw new Error(SLEPT)
      // Its tokens may have expired while the page slept.
      return { ...reply, ageMs: (reply.ageMs ?? 0) + Math.max(Date.now() - sentAt, 0) }
    },

    noteReplaced(storageKey, prefix) {
      for (const lock of locks.values()) if (isUnder(lock.name, `${storageKey}:${prefix}`)) setStatus(lock, 'firm')
    },
  }
}
