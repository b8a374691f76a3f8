import { misuse } from '../base/errors'
import type { Events } from '../base/events'
import type { Store } from '../store/store'

interface Parts {
  store: Pick<Store, 'subscribe'>
  /** Each `apiUrl`, resolved. */
  roots: readonly string[]
  events: Pick<Events, 'report'>
}

/** Warns once if storage holds a sign-in that was made for another API, as when two apps share an origin. */
export function warnOfSharedKey({ store, roots, events }: Parts): void {
  let hasWarned = false
  store.subscribe((change) => {
    const api = change.kind === 'record' ? change.live?.api : undefined
    if (hasWarned || !api || roots.includes(api)) return
    hasWarned = true
    events.report(
      misuse(
        `The stored sign-in was made for ${api}, and its tokens now go to ${roots[0]}. ` +
          "Give each app on this origin a storageKey of its own. To share the sign-in, set storageKey: 'tokenlatch'.",
      ),
    )
  })
}
