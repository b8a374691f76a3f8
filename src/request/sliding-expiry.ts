import { whenDone } from '../base/pending'
import { isRecent, THAW_MS, type Timers } from '../base/timers'
import { noop } from '../base/values'
import { hasNewerCookie } from '../store/cookie-marker'
import { isSameToken, type MaybeRecord } from '../store/record'
import type { Store } from '../store/store'
import type { Backend } from '../types/backend'

/** Moves a sliding expiry time forward, as the server has moved its own, if the request carried the current token. */
export type Slide = (carried: MaybeRecord) => void

interface Parts {
  backend: Pick<Backend, 'slidingTtlMs'>
  store: Pick<Store, 'live' | 'stage' | 'sync' | 'save'>
  timers: Timers
}

/** A sliding expiry time is written at most this many times in one lifetime. */
const WRITES_PER_LIFETIME = 30
/** Each move makes the app render, so a shorter one than this waits for the next write. */
const MIN_MOVE_MS = 1000

export function createSlide({ backend: { slidingTtlMs }, store, timers }: Parts): Slide {
  if (!slidingTtlMs) return noop
  const intervalMs = slidingTtlMs / WRITES_PER_LIFETIME
  const minMoveMs = Math.min(MIN_MOVE_MS, intervalMs)
  let savedAt: number | undefined
  let isSaveDue = false
  let putOff: { carried: MaybeRecord; expiresAt: number } | undefined

  /** The sign-in, if that is still its token. One that a newer cookie has outdated must stay due for a refresh. */
  function liveWith(carried: MaybeRecord): MaybeRecord {
    const live = store.live()
    return isSameToken(carried, live) && !hasNewerCookie(live) ? live : undefined
  }

  function applyPutOff(): void {
    if (!putOff) return
    const { carried, expiresAt } = putOff
    putOff = undefined
    const live = liveWith(carried)
    // Another tab may have moved it further.
    if (live && expiresAt > (live.expiresAt ?? 0)) store.stage({ ...live, expiresAt })
  }

  function save(): void {
    isSaveDue = false
    savedAt = Date.now()
    applyPutOff()
    void whenDone(store.sync(), () => (store.live() ? store.save() : undefined))
  }

  /** A page that has just thawed may not see what other tabs have stored, and would write a spent token over it. */
  function saveAfter(delayMs: number): void {
    const dueAt = Date.now() + delayMs
    function saveUnlessThawing(): void {
      if (Date.now() - dueAt <= THAW_MS) return save()
      applyPutOff()
      timers.after(THAW_MS, save, { background: true })
    }
    isSaveDue = true
    timers.after(delayMs, saveUnlessThawing, { background: true })
  }

  return (carried) => {
    const live = liveWith(carried)
    if (!live || timers.isDisposed()) return
    if (slidingTtlMs === Infinity) {
      // The record may be from before the app lifted the limit.
      if (!live.expiresAt) return
      store.stage({ ...live, expiresAt: undefined })
      return save()
    }

    const expiresAt = Date.now() + slidingTtlMs
    const isShortMove = Math.abs(expiresAt - (live.expiresAt ?? 0)) < minMoveMs
    putOff = isShortMove ? { carried, expiresAt } : undefined
    if (!isShortMove) store.stage({ ...live, expiresAt })
    if (isSaveDue) return

    // The first move in a while is written straight after the request. Those that follow it are written together.
    saveAfter(isRecent(savedAt ?? live.receivedAt, intervalMs) ? intervalMs : 0)
  }
}
