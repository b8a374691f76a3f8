import type { Context } from './context'
import type { CookieSession } from './cookie-session'
import { endedRecord, type SessionRecord } from './record'
import type { Flights } from './refresh-flight'
import { endOf, isPast } from './stamps'
import { whenDone, type Pending } from './storage-lane'
import type { Store } from './store'

/** 'opening': storage is being read. 'restoring': the first refresh is asking what the cookie holds. */
export type Phase = 'opening' | 'restoring' | 'ready'

export interface Launch {
  ready: Promise<void>
  phase(): Phase
  /** Reads storage. With synchronous storage all is done on return. */
  open(sync: () => Pending): Pending
  /** Asks again what the cookie holds, if an outage left that unknown. */
  restore(): void
}

export function createLaunch(context: Context, store: Store, cookies: CookieSession | undefined, flights: Flights): Launch {
  const { platform, backend, timers, on, emit } = context
  let phase: Phase = 'opening'
  let tried: SessionRecord | undefined

  function restore(): void {
    tried = cookies?.pending()
    if (tried && !flights.current()) flights.start(tried, { mayPrompt: false })
  }

  const ready = new Promise<void>((resolve) => {
    on('wake', () => {
      if (timers.isDisposed()) return resolve()
      if (phase === 'opening') return
      if (cookies?.pending() !== tried) restore()
      const flight = flights.current()
      if (tried && flight && !flight.outage) return
      phase = 'ready'
      resolve()
    })
  })

  return {
    ready,
    phase: () => phase,
    open: (sync) =>
      whenDone(sync(), () => {
        const record = store.live()
        const isForgotten = record?.run && record.run !== platform.runId?.()
        if (record && (isForgotten || isPast(endOf(record, backend)))) void store.set(endedRecord(record, 'expired'))
        cookies?.launch()
        phase = 'restoring'
        return void emit('wake')
      }),
    restore,
  }
}
