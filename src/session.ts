import { createAccount } from './account'
import { createApiScope } from './api-scope'
import { createBackoff } from './backoff'
import type { Context } from './context'
import { createCookieSession } from './cookie-session'
import { createEvents } from './events'
import { watchExpiry } from './expiry'
import { createIdentity } from './identity'
import { createLaunch } from './launch'
import { createLifecycle } from './lifecycle'
import { createLoginRedirect } from './login-redirect'
import { readOptions } from './options'
import { createQueue } from './queue'
import { versionOf } from './record'
import { createFlights } from './refresh-flight'
import { createRefuse } from './refusals'
import { createRenewal } from './renewal'
import { createExecute, type LoopParts } from './request-loop'
import { createSend } from './send'
import { createState } from './state'
import { createStepUps } from './step-up'
import { whenDone, type Pending } from './storage-lane'
import { createStore } from './store'
import { createTabTurns } from './tab-turn'
import { createTimers } from './timers'
import { createTokenAccess } from './token-access'
import { createGate, type GateParts } from './token-gate'
import type { Session, SessionOptions } from './types/session'

/** Makes the one object that keeps a user signed in. Wrong options throw here, naming the option and the fix. */
export function createSession<User = unknown>(options: SessionOptions<User>): Session<User> {
  const config = readOptions(options)
  const { platform, backend } = config
  const { on, emit, clear } = createEvents(platform)
  const timers = createTimers()
  const context: Context = { ...config, on, emit, timers }
  const scope = createApiScope(config)
  const send = createSend(config, scope)
  const redirect = createLoginRedirect(context, scope)

  // Watchers run in the order of this wiring. The state's comes last, so the app's listeners find all else settled.
  const store = createStore(context, config.storage, config.storageKey, backend.cookie !== 'session')
  const identity = createIdentity(store, (wasLive) => launch.phase() === 'opening' || (!wasLive && !!cookies?.pending()))
  const cookies = backend.cookie && createCookieSession(context, store)
  const sync = (): Pending => whenDone(cookies?.sync(), store.sync)
  const lifecycle = createLifecycle(context, store, identity, cookies, redirect, send)
  const backoff = createBackoff(context)
  const endPauses = (): void => [backoff, lifecycle.reauthentication.backoff].forEach((pause) => pause.reset())
  store.watch((before) => versionOf(before) !== versionOf(store.get()) && endPauses())
  const turns = createTabTurns(context, sync)
  const flights = createFlights(context, send, turns, backoff, lifecycle)
  const launch = createLaunch(context, store, cookies, flights)
  const stepUps = createStepUps(context, identity)
  const gateParts: GateParts = { store, identity, launch, lifecycle, flights, backoff, redirect }
  const queue = createQueue(context, createGate(context, gateParts))
  const getState = createState(context, store, launch.phase)
  const opening = launch.open(sync)
  watchExpiry(context, store, flights)

  let requests = 0
  const loopParts: LoopParts = {
    scope,
    queue,
    stepUps,
    refuse: createRefuse(context, gateParts, stepUps),
    renewal: createRenewal(context, store),
    issueTicket: (url, isOptional = false) => ({
      event: { id: ++requests, url: url ? url.origin + url.path : '' },
      service: url && url.origin + url.path + url.rest,
      isOptional,
      era: identity.era(),
      declines: lifecycle.reauthentication.declines(),
      isLatecomer: lifecycle.reauthentication.isRunning(),
      sentAt: 0,
    }),
  }

  const unwatch = platform.watch?.((wakeUp) => {
    if (wakeUp === 'back') redirect.arm()
    if (wakeUp === 'online') {
      endPauses()
      launch.restore()
    } else void whenDone(sync(), () => void emit('wake'))
  })

  const session: Session = {
    ready: launch.ready,
    apiUrl: scope.apiUrl,
    getState,
    subscribe: (listener) => on('state', listener),
    on: on as Session['on'],
    ...createAccount(context, gateParts, stepUps, () => (launch.phase() === 'opening' ? opening : undefined)),
    ...createTokenAccess(context, loopParts),
    getRefreshStatus: () => ({ isRefreshing: !!flights.current() && !flights.current()?.ending, queueLength: queue.length() }),
    requireLogin: (service) => redirect.go({ code: 'AUTH_INVALID', service }),
    getReturnUrl: redirect.getReturnUrl,
    execute: createExecute(context, loopParts),
    dispose() {
      for (const part of [timers, turns, store, cookies]) part?.dispose()
      unwatch?.()
      emit('wake')
      clear()
    },
  }
  return session as Session<User>
}
