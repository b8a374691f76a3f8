import { reachKey, traceKey, type Reach } from '../base/internals'
import { whenDone, type Pending } from '../base/pending'
import { noop } from '../base/values'
import { asService, getLoginUrl, getReturnUrl, isLoginPage } from '../login/page'
import { execute } from '../request/execute'
import { getHeaders, getToken, peekHeaders, refresh } from '../request/tokens'
import { createAmendments } from '../sign-in/amend'
import { beganAt } from '../store/record'
import type { SessionEvents } from '../types/events'
import type { WakeUp } from '../types/platform'
import type { Session, SessionOptions } from '../types/session'
import { readOptions } from './options'
import { createParts } from './parts'
import { createSignInCalls } from './sign-in-calls'
import { createPublicState } from './state'

const EVENT_NAMES: (keyof SessionEvents)[] = [
  'signedIn',
  'signedOut',
  'refreshing',
  'refreshed',
  'refreshFailed',
  'logoutFailed',
  'sent',
  'refused',
  'queued',
  'replayed',
  'forbidden',
  'loginRequired',
  'storageError',
]

/** Makes the one object that keeps a user signed in. Wrong options throw here, naming the option and the fix. */
export function createSession<User = unknown>(options: SessionOptions<User, number | string | Date>): Session<User> {
  const parts = createParts(readOptions(options))
  const { platform, timers, events, scope, redirect, channel, store, cookie, signIns, backoff, refresher, queue } =
    parts
  const state = createPublicState(parts)

  /** Runs after any change that a waiting request, a job or the public state may depend on. */
  function update(): void {
    queue.recheck()
    if (timers.isDisposed() || !store.isOpen()) return
    refresher.keepUp()
    state.update()
  }

  /** The device has come online, or the user has come back. */
  function catchUp(wakeUp: WakeUp): void {
    if (wakeUp === 'online') backoff.reset()
    if (wakeUp === 'visible') backoff.resume()
    if (wakeUp === 'back') redirect.reset()
    void whenDone(store.sync(), () => {
      if (wakeUp === 'visible' && !store.live()) redirect.retryIfFailed()
      update()
    })
  }

  store.subscribe(state.note)
  for (const part of [store, cookie, signIns, parts.reauthenticator, refresher, parts.stepUp]) part.subscribe(update)
  const stopWatching = platform.watch?.(catchUp)
  const opening = store.open(() => {
    parts.reauthenticator.onLaunch()
    update()
  })

  /** With synchronous storage, a change takes effect before the call returns. */
  const whenOpen = async (change: () => Pending): Promise<void> =>
    whenDone(store.isOpen() ? undefined : opening, change)
  const calls = createSignInCalls(parts, whenOpen, update)
  const amendments = createAmendments(parts)

  let lastCall = Promise.resolve()
  function noteCall(call: Promise<void>): Promise<void> {
    lastCall = call
    return call
  }

  const session: Session = {
    get ready() {
      return state.ready()
    },
    apiUrl: scope.baseUrl,
    execute: (exchange) => execute(parts, exchange),
    getToken: (options) => getToken(parts, options),
    getHeaders: (options) => getHeaders(parts, options),
    peekHeaders: () => peekHeaders(parts),
    refresh: () => refresh(parts),
    reauthenticate: () => whenOpen(parts.reauthenticator.askNow),
    getState: state.get,
    subscribe: (listener) => events.on('state', listener),
    on(name, listener) {
      if (!EVENT_NAMES.includes(name))
        events.warn(`There is no event '${String(name)}'. The events are ${EVENT_NAMES.join(', ')}.`)
      return events.on(name, listener as () => void)
    },
    whileSignedIn: state.whileSignedIn,
    signIn: (reply, options) => noteCall(calls.signIn(reply, options)),
    signOut: () => noteCall(calls.signOut()),
    setProfile: (profile) => whenOpen(() => amendments.setProfile(profile)),
    setTokens: (reply) => whenOpen(() => amendments.setTokens(reply)),
    getSignInId: () => store.live()?.id,
    getSignInTime: () => beganAt(store.live()) || undefined,
    getRefreshStatus: () => ({ isRefreshing: refresher.goal()?.kind === 'refresh', queueLength: queue.length() }),
    requireLogin: (service) => redirect.start({ code: 'AUTH_INVALID', service }, 'app'),
    getLoginUrl: (returnTo) => getLoginUrl(parts, returnTo),
    isLoginPage: (url) => isLoginPage(parts, url),
    getReturnUrl: (fallback) => getReturnUrl(parts, fallback),
    dispose() {
      events.removeAllListeners()
      channel.leave()
      stopWatching?.()
      timers.dispose()
      state.dispose()
      parts.reauthenticator.dispose()
      queue.recheck()
    },
  }
  const reach: Reach = {
    isDisposed: timers.isDisposed,
    covers: (url) => !!scope.locate(url),
    asService: (url) => asService(parts, url),
    pageUrl: () => platform.currentUrl?.(),
    who: () => ({ userId: store.live()?.userId, username: store.live()?.username }),
    // The call may still be running, and telling its listeners.
    lastCall: () => Promise.resolve().then(() => lastCall.catch(noop)),
    connected: parts.connected,
  }
  Reflect.set(session, reachKey(), reach)
  Reflect.set(session, traceKey(), parts.tracer.listen)
  return session as Session<User>
}
