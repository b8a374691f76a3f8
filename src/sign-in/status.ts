import { merge } from '../base/values'
import { endingCodeOf } from '../http/classify'
import type { EndCause, SessionRecord } from '../store/record'
import type { Store } from '../store/store'
import type { Verdict } from '../types/backend'

export type SignInState =
  /** Storage has not been read yet. */
  | { kind: 'loading' }
  /** An HttpOnly cookie may hold a sign-in, and only a refresh can tell. */
  | { kind: 'restorable'; record: SessionRecord }
  | { kind: 'active'; record: SessionRecord }
  /** The server has refused this token, so later requests need not ask. */
  | { kind: 'refused'; record: SessionRecord; verdict: Verdict }
  | { kind: 'signedOut'; cause?: EndCause; reason?: string }

/** Where the sign-in stands: the store's record, and what the server and the user have said of it since. */
export interface SignInStatus {
  state(): SignInState
  /** Notes that the server has refused the current token. An expiry does not replace an earlier refusal. */
  noteRefusal(verdict: Verdict): void
  /** Notes that no refresh can help. Gives the verdict, with whatever an earlier one added, such as a `service`. */
  noteFinalRefusal(verdict: Verdict): Verdict
  noteSignOut(): void
  /** After a sign-out or a revocation, signing in again is the user's to ask for. */
  isSignedOutOnPurpose(): boolean
}

/** What has been said since the token last changed. */
type LastWord = { kind: 'none' } | { kind: 'refusal'; verdict: Verdict } | { kind: 'signOut' }

export function createSignInStatus(store: Store): SignInStatus {
  let lastWord: LastWord = { kind: 'none' }

  store.subscribe((change) => {
    if (change.kind !== 'record' || !change.isNewToken || !store.isOpen()) return
    const cause = change.record?.ended ?? 'signOut'
    const isOnPurpose = !change.live && (cause === 'signOut' || cause === 'TOKEN_INVALID')
    lastWord = { kind: isOnPurpose ? 'signOut' : 'none' }
  })

  return {
    state() {
      if (!store.isOpen()) return { kind: 'loading' }
      const live = store.live()
      if (live && lastWord.kind === 'refusal') return { kind: 'refused', record: live, verdict: lastWord.verdict }
      if (live) return { kind: 'active', record: live }
      const restorable = store.marker.restorable()
      if (restorable) return { kind: 'restorable', record: restorable }
      const ended = store.record()
      return { kind: 'signedOut', cause: ended?.ended, reason: ended?.reason }
    },

    noteRefusal(verdict) {
      if (lastWord.kind === 'refusal' && verdict.code === 'ACCESS_TOKEN_EXPIRED') return
      lastWord = { kind: 'refusal', verdict }
    },

    noteFinalRefusal(given) {
      const earlier = lastWord.kind === 'refusal' ? lastWord.verdict : given
      const verdict = merge(earlier, given, { code: endingCodeOf(given) })
      lastWord = { kind: 'refusal', verdict }
      return verdict
    },

    noteSignOut() {
      lastWord = { kind: 'signOut' }
    },
    isSignedOutOnPurpose: () => lastWord.kind === 'signOut',
  }
}
