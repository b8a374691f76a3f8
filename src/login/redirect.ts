// The user is sent to the login page, or prompted by the app, once however many requests fail together. No trip starts
// while the user is on the way there, is there already, or is being signed in. One that was held back for a sign-in is
// made if that sign-in fails.
import type { PlatformLink } from '../base/internals'
import { isRecent } from '../base/timers'
import { fieldsOf } from '../base/values'
import { endingCodeOf } from '../http/classify'
import type { Context } from '../http/context'
import type { Verdict } from '../types/backend'
import type { LoginRequest } from '../types/events'
import { createLoopGuard } from './loop-guard'
import { currentUrl, isLoginPage, loginAddressFor } from './page'

type Cause = 'refusal' | 'app'

export interface Redirect {
  /** A prompt that has just closed holds back a refusal, but not the app's own call. */
  start(verdict: Verdict, cause?: Cause): void
  /** Lets the next refusal navigate again. */
  reset(): void
  /** Tries again if the last navigation failed, as it does while a mini-program is in the background. */
  retryIfFailed(): void
  /** Gives the trip that was held back for a sign-in, if any, and forgets it. */
  takeHeld(): [Verdict, Cause] | undefined
}

export interface WithRedirect extends Context {
  redirect: Redirect
}

/** Where the user was, and when. */
interface Moment {
  page: string
  at: number
}

type State =
  | { kind: 'idle' }
  /** The navigation or `onLoginRequired` has not settled. */
  | ({ kind: 'calling' } & Moment)
  /** The platform has set off for the login page, and this page is about to unload. */
  | { kind: 'leaving' }
  /** The app has been told, and the user has stayed. Requests up to `lastSentId` had been sent by then. */
  | ({ kind: 'prompted'; lastSentId: number } & Moment)
  | { kind: 'failed'; verdict: Verdict }

/** Refusals on one page within this time of a prompt are one burst. */
const BURST_MS = 3000
const MAX_NAVIGATIONS = 4

export function createRedirect(context: Context, isSigningIn: () => boolean, link?: PlatformLink): Redirect {
  const { platform, connected, onLoginRequired, events, timers } = context
  const loopGuard = createLoopGuard(context)
  let state: State = { kind: 'idle' }
  let held: [Verdict, Cause] | undefined
  let lastSentId = 0
  let lastRefusedId = 0

  events.on('sent', ({ id }) => {
    lastSentId = Math.max(lastSentId, id)
  })
  events.on('refused', ({ id }) => {
    lastRefusedId = id
  })

  function reset(): void {
    state = { kind: 'idle' }
    held = undefined
    loopGuard.reset()
  }

  const now = (): Moment => ({ page: currentUrl(context), at: Date.now() })
  const isOnPageOf = ({ page }: Moment): boolean => page === currentUrl(context)
  const isThere = (verdict: Verdict): boolean =>
    isLoginPage(context, connected.router?.nextUrl() ?? currentUrl(context), verdict)

  function isRepeat(request: LoginRequest, cause: Cause): boolean {
    // A popup that went with its page, or a navigation that the host dropped, never settles.
    if (state.kind === 'calling') return isOnPageOf(state) || isRecent(state.at, BURST_MS)
    if (state.kind !== 'prompted') return state.kind === 'leaving'
    // A refusal that named no login page does not use up the one navigation.
    if (request.url && !onLoginRequired) return false
    // `onLoginRequired` may have set off a page load, which another would start afresh.
    if (platform.isLeaving?.()) return true
    if (cause === 'app') return false
    const isLateReply = lastRefusedId <= state.lastSentId
    return isLateReply || (isOnPageOf(state) && isRecent(state.at, BURST_MS))
  }

  async function navigate(url: string, call: State): Promise<void> {
    for (let navigations = 1; state === call && !timers.isDisposed(); navigations++) {
      try {
        await platform.navigate?.(url)
        return
      } catch (error) {
        if (!fieldsOf(error).isDropped || navigations === MAX_NAVIGATIONS) throw error
      }
    }
  }

  function stateAfterCall(verdict: Verdict, isPageLoad: boolean): State {
    // A router has arrived. From here on, being on the login page is what prevents a second navigation.
    if (isThere(verdict)) return { kind: 'idle' }
    return isPageLoad ? { kind: 'leaving' } : { kind: 'prompted', ...now(), lastSentId }
  }

  async function setOff(verdict: Verdict, cause: Cause): Promise<void> {
    if (timers.isDisposed() || isThere(verdict)) return reset()
    if (link?.holdsPrompt(cause) || (cause === 'refusal' && connected.router?.holdsPrompt())) return
    const request = { code: endingCodeOf(verdict), reason: verdict.reason, ...loginAddressFor(context, verdict) }
    const { url, service } = request
    if (isRepeat(request, cause) || (url && !loopGuard.allows(service))) return

    const call: State = { kind: 'calling', ...now() }
    state = call
    events.emit('loginRequired', request)
    try {
      const routing = url && !onLoginRequired ? connected.router?.open(url) : undefined
      if (onLoginRequired) await onLoginRequired(request)
      else if (url) await (routing ?? navigate(url, call))
      if (state === call) state = stateAfterCall(verdict, !!url && !onLoginRequired && !routing)
    } catch (error) {
      if (state === call) state = { kind: 'failed', verdict }
      events.report(error)
    }
  }

  return {
    start(verdict, cause = 'refusal') {
      if (isSigningIn()) held ??= [verdict, cause]
      else void setOff(verdict, cause)
    },
    reset,
    retryIfFailed() {
      if (state.kind === 'failed' && !isSigningIn()) void setOff(state.verdict, 'app')
    },
    takeHeld() {
      const trip = held
      held = undefined
      return trip
    },
  }
}
