import type { Events } from '../base/events'
import type { Timers } from '../base/timers'
import { endingCodeOf } from '../http/classify'
import type { Verdict } from '../types/backend'
import type { LoginRequest } from '../types/events'
import type { Platform } from '../types/platform'
import type { LoginPage } from './login-page'

/** Sends the user to the login page: once, however many requests fail. */
export interface LoginRedirect {
  /** Does nothing if the user is on the way there, or there already. */
  start(verdict: Verdict): void
  /** Lets the next refusal navigate again. */
  reset(): void
  /** Tries again if the last navigation failed, as it does while a mini-program is in the background. */
  retryIfFailed(): void
}

type State = { kind: 'idle' } | { kind: 'started'; request: LoginRequest } | { kind: 'failed'; verdict: Verdict }

interface Parts {
  platform: Pick<Platform, 'navigate'>
  loginPage: LoginPage
  onLoginRequired?(request: LoginRequest): unknown
  events: Events
  timers: Pick<Timers, 'isDisposed'>
}

export function createLoginRedirect({ platform, loginPage, onLoginRequired, events, timers }: Parts): LoginRedirect {
  let state: State = { kind: 'idle' }

  function reset(): void {
    state = { kind: 'idle' }
  }

  function isRepeat(request: LoginRequest): boolean {
    if (state.kind !== 'started') return false
    // A refusal that named no login page does not use up the one navigation.
    const wentNowhere = !state.request.url && !onLoginRequired
    return !(wentNowhere && request.url)
  }

  function navigate(request: LoginRequest): unknown {
    if (onLoginRequired) return onLoginRequired(request)
    return request.url ? platform.navigate?.(request.url) : undefined
  }

  function noteFailure(request: LoginRequest, verdict: Verdict): void {
    if (state.kind !== 'started') return
    state = state.request === request ? { kind: 'failed', verdict } : { kind: 'idle' }
  }

  async function start(verdict: Verdict): Promise<void> {
    if (timers.isDisposed() || loginPage.isShowing(verdict)) return reset()
    const request = { code: endingCodeOf(verdict), reason: verdict.reason, ...loginPage.addressFor(verdict) }
    if (isRepeat(request)) return

    state = { kind: 'started', request }
    events.emit('loginRequired', request)
    try {
      await navigate(request)
      // A router has arrived. From here on, being on the login page is what prevents a second navigation.
      if (loginPage.isShowing(verdict)) reset()
    } catch (error) {
      noteFailure(request, verdict)
      events.report(error)
    }
  }

  return {
    start: (verdict) => void start(verdict),
    reset,
    retryIfFailed() {
      if (state.kind === 'failed') void start(state.verdict)
    },
  }
}
