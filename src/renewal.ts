// Renewals that ride on ordinary replies. They count only where the request carried the current token.
import { isToken } from './grant'
import { isSameToken, withGrant, type SessionRecord } from './record'
import { lowerCaseHeaders } from './reply'
import { canRefresh } from './stamps'
import { whenDone } from './storage-lane'
import { commit, hold, save } from './store'
import { sync } from './tab-turn'
import { after, isRecent } from './timers'
import type { Core } from './types/core'
import type { Outcome } from './types/exchange'
import { merge } from './values'

/** A sliding stamp is written at most this many times in one lifetime. */
const WRITES_PER_LIFETIME = 30

/** Adopts a token from the reply's headers. */
export function readRenewal(core: Core, carried: SessionRecord | undefined, outcome: Outcome<unknown>): void {
  const { backend, live } = core
  const grant = backend.readRenewal && backend.readRenewal(lowerCaseHeaders(outcome.headers()))
  if (grant && live && isSameToken(carried, live) && isToken(grant.accessToken) && grant.accessToken !== live.accessToken) {
    const next = withGrant(live, grant, backend)
    // The generation ranks the refresh credential and names its lock, so it moves only when that does.
    if (canRefresh(core, live) && next.refreshToken === live.refreshToken) next.gen = live.gen
    void commit(core, next)
  }
}

/** Moves a sliding stamp, as the server has moved its own. */
export function slide(core: Core, carried: SessionRecord | undefined): void {
  const { backend: { slidingTtlMs }, live } = core
  if (!slidingTtlMs || !live || !isSameToken(carried, live)) return
  // The first move in a while is written at once. Those that follow it are written together.
  const intervalMs = slidingTtlMs / WRITES_PER_LIFETIME
  const isToSave = !core.isSaveDue && !isRecent(core.savedAt || live.receivedAt, intervalMs)
  void hold(core, merge(live, { expiresAt: Date.now() + slidingTtlMs }), false, isToSave)
  if (core.isSaveDue) return
  core.savedAt = Date.now()
  if (isToSave) return
  core.isSaveDue = true
  after(core, intervalMs, () => {
    core.isSaveDue = false
    core.savedAt = Date.now()
    void whenDone(sync(core), () => core.live && save(core))
  }, true)
}
