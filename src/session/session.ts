import { whenDone, type Pending } from '../base/pending'
import { toGrant } from '../http/grant'
import type { Session, SessionOptions } from '../types/session'
import { announce } from './announce'
import { readOptions } from './options'
import { createParts } from './parts'
import { createPublicState } from './public-state'
import { watchHost } from './watch-host'
import { createWhileSignedIn } from './while-signed-in'

/** Makes the one object that keeps a user signed in. Wrong options throw here, naming the option and the fix. */
export function createSession<User = unknown>(options: SessionOptions<User, number | string | Date>): Session<User> {
  const config = readOptions(options)
  const { platform, backend, refreshTimeoutMs } = config
  const parts = createParts(config)
  const { timers, events, store, redirect, backoff, reauthenticator, refresher, upkeep, stepUp, queue } = parts
  const publicState = createPublicState({ store, refresher, events })
  const whileSignedIn = createWhileSignedIn({ store, publicState, timeoutMs: refreshTimeoutMs, events, timers })

  /** Runs after any change that a waiting request, the upkeep or the public state may depend on. */
  function update(): void {
    queue.recheck()
    if (timers.isDisposed() || !store.isOpen()) return
    whileSignedIn.cleanUpEnded()
    upkeep.check()
    publicState.update()
    whileSignedIn.setUpDue()
  }

  // The app's listeners come last, and find all else settled.
  store.subscribe((change) => {
    if (!store.isOpen()) return
    update()
    if (change.kind === 'record') announce(events, change)
  })
  for (const part of [refresher, reauthenticator, upkeep, stepUp]) part.subscribe(update)
  const stopWatching = watchHost({ platform, store, backoff, redirect }, update)
  const opening = store.open()

  /** With synchronous storage, a change takes effect before the call returns. */
  const whenOpen = async (change: () => Pending): Promise<void> =>
    whenDone(store.isOpen() ? undefined : opening, change)

  function signIn(reply: unknown, remember: boolean | undefined): Pending {
    const grant = toGrant(reply, backend, events.report)
    if (reauthenticator.state().kind === 'asking') return reauthenticator.answer(grant, { remember })
    return parts.signIn.begin(grant, { remember, answers: stepUp.isPrompting() ? 'stepUp' : undefined })
  }

  const session: Session = {
    ready: publicState.ready,
    apiUrl: parts.scope.baseUrl,
    execute: parts.execute,
    ...parts.tokenAccess,
    getState: publicState.get,
    subscribe: (listener) => events.on('state', listener),
    on: (name, listener) => events.on(name, listener as () => void),
    whileSignedIn: whileSignedIn.add,
    signIn: (reply, { remember } = {}) => whenOpen(() => signIn(reply, remember)),
    signOut: () => timers.within(refreshTimeoutMs, whenOpen(parts.signOut.byUser)),
    setProfile: (profile) => whenOpen(() => parts.signIn.setProfile(profile)),
    getRefreshStatus() {
      const refresh = refresher.state()
      const isRefreshing = (refresh.kind === 'running' || refresh.kind === 'overdue') && refresh.goal.kind === 'refresh'
      return { isRefreshing, queueLength: queue.length() }
    },
    requireLogin: (service) => redirect.start({ code: 'AUTH_INVALID', service }),
    getReturnUrl: parts.loginPage.getReturnUrl,
    dispose() {
      events.removeAllListeners()
      store.close()
      stopWatching()
      timers.dispose()
      whileSignedIn.cleanUpEnded()
      queue.recheck()
      publicState.stopLoading()
    },
  }
  return session as Session<User>
}
