import type { Events } from '../base/events'
import type { Timers } from '../base/timers'
import type { ListenToTrace, Step, Trace } from '../base/trace'
import type { Expiry } from '../store/expiry'
import type { Store } from '../store/store'
import type { Backend } from '../types/backend'

/** Tells `logSession` of each step. The steps are no events, because they come with the tokens. */
export interface Tracer {
  /** Undefined while nobody listens, so that `tracer.note?.(step)` does not even build the step. */
  note: ((step: Step) => void) | undefined
  listen: ListenToTrace
}

interface Parts {
  backend: Pick<Backend, 'refresh'>
  store: Pick<Store, 'live' | 'record' | 'subscribe'>
  expiry: Pick<Expiry, 'canRefresh'>
  events: Pick<Events, 'report'>
  timers: Pick<Timers, 'isDisposed'>
}

export function createTracer({ backend, store, expiry, events, timers }: Parts): Tracer {
  const listeners = new Set<(trace: Trace) => void>()

  function note(step: Step): void {
    if (timers.isDisposed()) return
    const live = store.live()
    const trace: Trace = {
      ...step,
      tokens: live,
      ended: store.record()?.ended,
      hasRefreshCall: !!backend.refresh,
      canRefresh: !!live && expiry.canRefresh(live),
    }
    for (const listener of listeners) {
      try {
        listener(trace)
      } catch (error) {
        events.report(error)
      }
    }
  }

  const tracer: Tracer = {
    note: undefined,
    listen(listener) {
      listeners.add(listener)
      tracer.note = note
      note({ kind: 'tokens' })
      return () => {
        listeners.delete(listener)
        if (listeners.size === 0) tracer.note = undefined
      }
    },
  }
  store.subscribe(() => tracer.note?.({ kind: 'tokens' }))
  return tracer
}
