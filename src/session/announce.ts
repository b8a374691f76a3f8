import type { Events } from '../base/events'
import type { RecordChange } from '../store/store'

/** Emits the event that a change of the record is to the app, if it is one. */
export function announce(events: Events, { record, live, remote, isNewSignIn, isNewToken }: RecordChange): void {
  if (!isNewToken || (live?.refreshSpent && !isNewSignIn)) return
  if (isNewSignIn) events.emit('signedIn', { remote })
  else if (live) events.emit('refreshed', { remote })
  else events.emit('signedOut', { why: record?.ended ?? 'signOut', reason: record?.reason, remote })
}
