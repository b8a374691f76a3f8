import type { SessionRecord } from '../store/record'
import { currentFlight, fly } from '../refresh/refresh-flight'
import { endOf, isOver } from '../store/stamps'
import { nextState } from './state'
import { after } from '../base/timers'
import type { Core } from '../types/core'
import { noop } from '../base/values'

/** Gives `core.wake`, which brings the launch, the expiry timer, the queue and the state up to date. */
export function createWake(core: Core, onReady: () => void): () => undefined {
  let cancelExpiry: () => void = noop
  let isLoading = true
  let isDrainDue = false

  // Not at once: the gate changes the state that it reads, and must not be asked from within itself.
  async function drain(): Promise<void> {
    isDrainDue = true
    await undefined
    isDrainDue = false
    core.waiting.forEach((retry) => retry())
  }

  return () => {
    if (core.waiting.size && !isDrainDue) void drain()
    if (core.isDisposed) return void onReady()
    if (!core.isOpen) return
    const { live, inCookie } = core

    // An idle app is signed out on time, and makes no call for it.
    cancelExpiry()
    if (live && !isOver(core, live)) {
      const endAt = endOf(core, live)
      if (endAt < Infinity) cancelExpiry = after(core, endAt - Date.now(), core.wake, true)
    } else if (!currentFlight(core) && (live || (inCookie && !core.pause))) {
      void fly(core, { record: live || (inCookie as SessionRecord), ending: live && 'expired' })
    }

    const flight = currentFlight(core)
    isLoading = isLoading && !!inCookie && !!flight && !flight.outage
    if (!isLoading) onReady()
    const last = core.state
    core.state = nextState(core, isLoading, last)
    if (core.state !== last) core.emit('state', core.state)
  }
}
