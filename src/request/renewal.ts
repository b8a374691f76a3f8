// Renewals that ride on ordinary replies. They count only where the request carried the current token.
import { isToken } from '../http/grant'
import { isSameToken, withGrant, type SessionRecord } from '../store/record'
import { lowerCaseHeaders } from '../http/reply'
import { canRefresh } from '../store/stamps'
import { whenDone } from '../store/storage-lane'
import { commit, hold, save } from '../store/store'
import { sync } from '../store/tab-turn'
import { after, isRecent } from '../base/timers'
import type { Core, Pending } from '../types/core'
import type { Outcome } from '../types/exchange'
import { merge } from '../base/values'

/** A sliding stamp is written at most this many times in one lifetime. */
const WRITES_PER_LIFETIME = 30

/** A disposed session no longer hears of sign-outs, so what it holds may be over. */
const isCurrent = (core: Core, carried: SessionRecord | undefined): boolean =>
  !core.isDisposed && isSameToken(carried, core.live)

/** Adopts a token from the reply's headers. */
export function readRenewal(core: Core, carried: SessionRecord | undefined, outcome: Outcome<unknown>): Pending {
  const { backend } = core
  const grant = backend.readRenewal && backend.readRenewal(lowerCaseHeaders(outcome.headers()))
  if (!grant || !carried || !isToken(grant.accessToken) || grant.accessToken === carried.accessToken) return undefined
  // A tab that was frozen gets the reply before it hears of a sign-out, and must not write over that.
  return whenDone(sync(core), () => {
    const { live } = core
    if (!live || !isCurrent(core, carried)) return undefined
    const next = withGrant(live, grant, backend)
    // The generation ranks the refresh credential and names its lock, so it moves only when that does.
    if (canRefresh(core, live) && next.refreshToken === live.refreshToken) next.gen = live.gen
    return commit(core, next)
  })
}

/** Moves a sliding stamp, as the server has moved its own. */
export function slide(core: Core, carried: SessionRecord | undefined): void {
  const {
    backend: { slidingTtlMs },
    live,
  } = core
  if (!slidingTtlMs || !live || !isCurrent(core, carried)) return
  void hold(core, merge(live, { expiresAt: Date.now() + slidingTtlMs }))
  if (core.isSaveDue) return

  // The first move in a while is written straight after the request. Those that follow it are written together.
  const intervalMs = slidingTtlMs / WRITES_PER_LIFETIME
  const saveStamp = (): void => {
    core.isSaveDue = false
    core.savedAt = Date.now()
    void whenDone(sync(core), () => core.live && save(core))
  }
  core.isSaveDue = true
  after(core, isRecent(core.savedAt || live.receivedAt, intervalMs) ? intervalMs : 0, saveStamp, true)
}
