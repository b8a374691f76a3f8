import type { Context } from './context'
import type { Flights } from './refresh-flight'
import { endOf, isPast } from './stamps'
import type { Store } from './store'

/** Ends the sign-in when its last credential passes its stamp, in an idle app too. It makes no call. */
export function watchExpiry({ backend, timers, on }: Context, store: Store, flights: Flights): void {
  let cancel: (() => void) | undefined

  function check(): void {
    cancel?.()
    const record = store.live()
    if (!record) return
    const endAt = endOf(record, backend)
    if (isPast(endAt)) {
      if (!flights.current()) flights.start(record, { ending: 'expired', mayPrompt: false })
    } else if (endAt < Infinity) cancel = timers.after(endAt - Date.now(), check, true)
  }

  on('wake', check)
  check()
}
