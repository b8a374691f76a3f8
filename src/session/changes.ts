import { newEra } from '../sign-in/era'
import { armRedirect } from '../login/login-redirect'
import { idOf, isSameToken, type SessionRecord } from '../store/record'
import type { Core } from '../types/core'

/** All that follows from a change of the record. The app's listeners come last, and find all else settled. */
export function onChange(core: Core, before: SessionRecord | undefined, remote = false): void {
  const { record, live, isOpen, emit } = core
  const { id, ended = 'signOut', reason } = record || {}
  const isNewSignIn = live && live.id !== idOf(before)
  const isNewToken = !isSameToken(before, live)

  // To find out who is signed in, from storage or from the cookie, is no change of user.
  if (!isOpen || (!before && core.inCookie)) core.era.id = id
  else if (id !== core.era.id) core.era = newEra(id)
  if (isNewToken) core.refusal = core.pause = undefined
  if (isNewSignIn) core.inCookie = armRedirect(core)
  if (!isOpen) return
  if (isNewToken) core.isUnwanted = !live && (ended === 'signOut' || ended === 'TOKEN_INVALID')

  core.wake()
  if (isNewSignIn) emit('signedIn', { remote })
  else if (isNewToken && live) emit('refreshed', { remote })
  else if (isNewToken) emit('signedOut', { why: ended, reason, remote })
}
