import type { Context } from './context'
import type { CookieSession } from './cookie-session'
import { userIdOf } from './grant'
import type { Identity } from './identity'
import { endingCode, type LoginRedirect } from './login-redirect'
import { createReauthentication, type Reauthentication } from './reauthenticate'
import { blankRecord, endedRecord, isLive, versionOf, withGrant, type SessionRecord } from './record'
import type { Landing } from './refresh-flight'
import { createSignIn, type SignIn } from './sign-in'
import { endOf, isPast } from './stamps'
import type { Pending } from './storage-lane'
import type { Store } from './store'
import type { Grant, Send, Verdict } from './types/backend'
import { createUserData } from './user-data'

/** Every way in which a sign-in begins, is renewed and ends. */
export interface Lifecycle extends Landing {
  reauthentication: Reauthentication
  signIn: SignIn
  signOut(): Promise<void>
  /** Remembers what the server said of this token, so that later requests need not ask. */
  noteRefusal(record: SessionRecord, verdict: Verdict): void
  refusalOf(record: SessionRecord): Verdict | undefined
}

export function createLifecycle(
  context: Context,
  store: Store,
  identity: Identity,
  cookies: CookieSession | undefined,
  redirect: LoginRedirect,
  send: Send,
): Lifecycle {
  const { backend, timers } = context
  const userData = createUserData(context)
  const signIn = createSignIn(context, store, identity, userData, cookies)
  let refused: { version: string | undefined; verdict: Verdict } | undefined

  const refusalOf = (record: SessionRecord): Verdict | undefined =>
    refused && refused.version === versionOf(record) ? refused.verdict : undefined

  function noteRefusal(record: SessionRecord, verdict: Verdict): void {
    if (verdict.code !== 'ACCESS_TOKEN_EXPIRED' || !refusalOf(record)) refused = { version: versionOf(record), verdict }
  }

  function expel(verdict: Verdict, mayPrompt: boolean): Pending {
    const record = store.live()
    if (record && verdict.code === 'TOKEN_INVALID') void userData.clear()
    const writing = record && store.set(endedRecord(record, endingCode(verdict), verdict.reason))
    if (mayPrompt && !store.live() && !timers.isDisposed()) redirect.go(verdict)
    return writing
  }

  async function tellServer({ accessToken, refreshToken }: Grant = {}): Promise<void> {
    try {
      await backend.signOut?.({ accessToken, refreshToken, service: undefined, send })
    } catch {
      // The device is cleared, and the server's copy will expire.
    }
  }

  const reauthentication = createReauthentication(context, store, identity, send, {
    succeed: (grant) => signIn(grant, { answers: 'reauthenticate', sameUser: context.reauthenticate?.sameUser }),
    // Another tab may have brought the sign-in back meanwhile.
    decline: (verdict) => (!store.live() || refusalOf(store.live() as SessionRecord)) && expel(verdict, true),
  })

  store.watch((before) => {
    if (store.live() && (!isLive(before) || before.id !== store.get()?.id)) redirect.arm()
  })

  return {
    reauthentication,
    signIn,
    noteRefusal,
    refusalOf,
    subject: () => store.live() ?? cookies?.pending(),
    renew(record, grant) {
      // Any page of the site can replace the cookie, and with it the user.
      const [was, is] = grant.userId ? [record.userId, userIdOf(grant)] : [{ accessToken: record.accessToken }, grant].map(userIdOf)
      const isOtherUser = backend.cookie && was && is && was !== is
      const next = withGrant(isOtherUser ? blankRecord(record.run, record) : record, grant, backend)
      if (next.gen === 1) void userData.claim(next.userId)
      return store.set(next)
    },
    discard(grant) {
      // The sign-out told the server of tokens that this refresh had already replaced.
      if (!store.get() && !backend.cookie) void tellServer(grant)
    },
    end(record, ending, mayPrompt) {
      const live = store.live()
      if (!live) return void cookies?.settle()
      if (ending === 'expired') return isPast(endOf(live, backend)) ? store.set(endedRecord(live, ending)) : undefined
      const verdict = { ...refusalOf(record), ...ending, code: endingCode(ending) }
      noteRefusal(record, verdict)
      const mayAsk = (mayPrompt || reauthentication.isRunning()) && !timers.isDisposed()
      return mayAsk && reauthentication.start(verdict) ? undefined : expel(verdict, mayPrompt)
    },
    async signOut() {
      const record = store.live()
      identity.begin()
      reauthentication.overtake('signOut')
      await Promise.all([cookies?.mark(), userData.clear(), store.set(undefined)])
      if (record || backend.cookie) await tellServer(record)
    },
  }
}
