import type { Context } from './context'
import type { Phase } from './launch'
import { isLive, versionOf } from './record'
import type { Store } from './store'
import type { SessionState } from './types/session'

/** The public view of the store: the state, and the events that follow from its changes. Gives `getState`. */
export function createState({ on, emit }: Context, store: Store, phase: () => Phase): () => SessionState {
  const view = (): SessionState => {
    const record = phase() === 'opening' ? undefined : store.live()
    const { user, roles = [], permissions = [] } = record?.profile ?? {}
    const status = record ? 'signedIn' : phase() === 'ready' ? 'signedOut' : 'loading'
    return { status, user, roles, permissions, expiresAt: record?.expiresAt }
  }
  let state = view()

  function publish(): void {
    const next = view()
    const keys = Object.keys(next) as (keyof SessionState)[]
    // A record read back from storage is a new object. Fields that are equal keep their identity.
    const changed = keys.filter((key) => next[key] !== state[key] && JSON.stringify(next[key]) !== JSON.stringify(state[key]))
    if (!changed.length) return
    state = Object.assign({}, state, ...changed.map((key) => ({ [key]: next[key] })))
    emit('state', state)
  }

  on('wake', publish)
  store.watch((before, remote) => {
    // Opening a stored session is no sign-in.
    if (phase() === 'opening') return
    const after = store.live()
    const { ended = 'signOut', reason } = store.get() ?? {}
    emit('wake')
    if (!after) {
      if (isLive(before)) emit('signedOut', { why: ended, reason, remote })
    } else if (!isLive(before) || before.id !== after.id) emit('signedIn', { remote })
    else if (versionOf(before) !== versionOf(after)) emit('refreshed', { remote })
  })
  return () => state
}
