import { createBackoff, type Backoff } from './backoff'
import type { Context } from './context'
import { describeError } from './errors'
import { toGrant } from './grant'
import type { Identity } from './identity'
import { isLive, versionOf } from './record'
import type { Store } from './store'
import type { Grant, Send, Verdict } from './types/backend'

/** A sign-in that dies this soon after the hook made it would only die again. */
const REST_AFTER_SUCCESS_MS = 30_000

export interface Reauthentication {
  backoff: Backoff
  /** Hands a refusal to the hook. False if the hook may not be asked. */
  start(verdict: Verdict): boolean
  isRunning(): boolean
  /** Whether requests have nothing better to do than wait for it. */
  blocks(): boolean
  /** Counts the times it gave null, so that late refusals from before do not prompt again. */
  declines(): number
  /** The app called `signIn` or `signOut`, so the hook's result no longer matters. */
  overtake(by: 'signIn' | 'signOut'): void
}

export interface Outcomes {
  succeed(grant: Grant): unknown
  decline(verdict: Verdict): unknown
}

export function createReauthentication(
  context: Context,
  store: Store,
  identity: Identity,
  send: Send,
  outcomes: Outcomes,
): Reauthentication {
  const { reauthenticate, backend, timers, emit } = context
  const backoff = createBackoff(context)
  let run: { era: number; version: string | undefined } | undefined
  let declines = 0
  let succeededAt = -Infinity
  /** After a sign-out or a revocation, signing in again is the user's to ask for. */
  let isUnwanted = false

  const isRunning = (): boolean => run?.era === identity.era() && !timers.isDisposed()
  const blocks = (): boolean => isRunning() && (!store.live() || versionOf(store.get()) === run?.version)

  store.watch((before) => {
    if (store.live()) isUnwanted = false
    else if (isLive(before)) isUnwanted = !store.get() || store.get()?.ended === 'TOKEN_INVALID'
  })

  async function ask(verdict: Verdict): Promise<void> {
    const mine = run
    let conclude: () => unknown
    try {
      const reply = await reauthenticate?.({ send })
      const grant = reply == null ? undefined : toGrant(reply, backend)
      conclude = () => {
        if (!grant) declines++
        else succeededAt = Date.now()
        return grant ? outcomes.succeed(grant) : outcomes.decline(verdict)
      }
    } catch (error) {
      conclude = () => backoff.fail({ reason: 'reauthenticate', detail: describeError(error, store.get()) })
    }
    if (run !== mine || !isRunning()) return
    run = undefined
    conclude()
    emit('wake')
  }

  return {
    backoff,
    start(verdict) {
      const isResting = Math.abs(Date.now() - succeededAt) < REST_AFTER_SUCCESS_MS
      if (!reauthenticate || isUnwanted || isResting || verdict.code === 'TOKEN_INVALID') return false
      const version = versionOf(store.get())
      if (run && isRunning()) run.version = version
      else if (!backoff.outage()) {
        run = { era: identity.era(), version }
        void ask(verdict)
      }
      return true
    },
    isRunning,
    blocks,
    declines: () => declines,
    overtake(by) {
      if (isRunning() && by === 'signIn') succeededAt = Date.now()
      isUnwanted = by === 'signOut'
      run = undefined
    },
  }
}
