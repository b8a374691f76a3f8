import mitt from 'mitt'
import { headersFor, toRoot } from '../http/api-scope'
import { onChange } from './changes'
import { followMarker } from '../store/cookie-marker'
import { newEra } from '../sign-in/era'
import { listen } from '../base/events'
import { toGrant } from '../http/grant'
import { signIn, signOut } from '../sign-in/lifecycle'
import { getReturnUrl, goToLogin } from '../login/login-redirect'
import { readOptions } from './options'
import { setProfile } from '../sign-in/profile'
import { currentFlight } from '../refresh/refresh-flight'
import { createExecute } from '../request/request-loop'
import { nextState } from './state'
import { whenDone } from '../store/storage-lane'
import { sync } from '../store/tab-turn'
import { within } from '../base/timers'
import { getToken, refresh } from '../request/token-access'
import type { Core, Events, Pending } from '../types/core'
import type { Session, SessionOptions } from '../types/session'
import { trimSlash } from '../base/url'
import { createWake } from './wake'
import { watchHost } from './watch-host'

/** Makes the one object that keeps a user signed in. Wrong options throw here, naming the option and the fix. */
export function createSession<User = unknown>(options: SessionOptions<User>): Session<User> {
  const config = readOptions(options)
  const emitter = mitt<Events>()
  const apiUrls = ([] as string[]).concat(config.apiUrl)
  const apiUrl = trimSlash(apiUrls[0] as string)
  const core: Core = Object.assign(config as Core, {
    apiUrl,
    roots: apiUrls.map((url) => toRoot(config.platform, url)),
    emit: emitter.emit,
    onChange: (before, remote) => onChange(core, before, remote),
    tick: 0,
    declinedAt: 0,
    lastAt: 0,
    era: newEra(),
    seen: new Map(),
    closedIds: new Set(),
    cleanups: new Set(),
    waiting: new Set(),
  } satisfies Partial<Core>)
  const execute = createExecute(core)
  const ready = new Promise<void>((onReady) => (core.wake = createWake(core, onReady)))
  core.state = nextState(core, true)
  watchHost(core)

  const opening = whenDone(sync(core), () => {
    followMarker(core)
    core.isOpen = true
    return core.wake()
  })
  /** With synchronous storage, a change takes effect before the call returns. */
  const whenOpen = async (change: () => Pending): Promise<void> => whenDone(core.isOpen ? undefined : opening, change)

  const session: Session = {
    ready,
    apiUrl,
    execute,
    getState: () => core.state,
    subscribe: (listener) => listen(core, emitter, 'state', listener),
    on: (name, listener) => listen(core, emitter, name, listener as () => void),
    signIn: (reply, { remember } = {}) => whenOpen(() => signIn(core, toGrant(reply, core.backend), remember)),
    signOut: () =>
      within(
        core,
        core.refreshTimeoutMs,
        whenOpen(() => signOut(core)),
      ),
    setProfile: (profile) => whenOpen(() => setProfile(core, profile)),
    getToken: (request) => getToken(core, request),
    getHeaders: async (request) => headersFor(core, await getToken(core, request)),
    refresh: () => refresh(core),
    getRefreshStatus() {
      const flight = currentFlight(core)
      return { isRefreshing: !!flight && !flight.ending, queueLength: core.waiting.size }
    },
    requireLogin: (service) => void goToLogin(core, { code: 'AUTH_INVALID', service }),
    getReturnUrl: (fallback) => getReturnUrl(core, fallback),
    dispose() {
      core.isDisposed = true
      emitter.all.clear()
      core.cleanups.forEach((cleanup) => cleanup())
      core.wake()
    },
  }
  return session as Session<User>
}
