import type { Core } from '../types/core'
import type { SessionState } from '../types/session'

/** The public view of the session. It is `last` itself if nothing has changed, and so is each unchanged field. */
export function nextState(core: Core, isLoading: boolean, last?: SessionState): SessionState {
  const live = core.isOpen && core.live
  const { profile = {}, expiresAt } = live || {}
  const { user, roles = [], permissions = [] } = profile
  const next: SessionState = {
    status: live ? 'signedIn' : isLoading ? 'loading' : 'signedOut',
    user,
    roles,
    permissions,
    expiresAt,
  }
  if (!last) return next
  // A record read back from storage is a new object, so fields are compared by their JSON.
  const keys = Object.keys(next) as (keyof SessionState)[]
  const unchanged = keys.filter(
    (key) => next[key] === last[key] || JSON.stringify(next[key]) === JSON.stringify(last[key]),
  )
  return unchanged.length === keys.length
    ? last
    : Object.assign(next, ...unchanged.map((key) => ({ [key]: last[key] })))
}
