import { noop } from '../base/values'
import type { Store } from '../store/store'
import type { Identity } from './identity'

/**
 * Lets one refresh try the refresh cookie although nobody is signed in, as a redirect login may have set a new one.
 * Gives the function that ends the try, after which a sign-out holds again.
 */
export type RetryCookie = () => () => void

export function createRetryCookie(store: Pick<Store, 'record' | 'marker'>, identity: Identity): RetryCookie {
  return () => {
    const standIn = store.marker.reopen()
    if (!standIn) return noop
    if (store.record()) {
      // The cookie may be anyone's, so the requests of the sign-in that has ended must not go on with it.
      const before = identity.current()
      identity.change()
      identity.inviteGuestsOf(before)
    }
    return () => {
      if (store.marker.restorable() === standIn) store.marker.dropRestorable()
    }
  }
}
