import type { Verdict } from '../types/backend'
import type { LoginRedirect } from './login-redirect'

/** A trip to login that does not start while a sign-in is on its way. */
export interface HeldRedirect extends LoginRedirect {
  /** That sign-in has failed, so the trip that was held back is due after all. */
  resume(): void
  /** The user has signed in or out, so it is not. */
  forget(): void
}

export function holdRedirect(redirect: LoginRedirect, isHeld: () => boolean): HeldRedirect {
  let heldBack: Verdict | undefined

  function forget(): void {
    heldBack = undefined
  }

  function start(verdict: Verdict): void {
    if (isHeld()) heldBack ??= verdict
    else redirect.start(verdict)
  }

  return {
    start,
    forget,
    resume() {
      const verdict = heldBack
      forget()
      if (verdict) start(verdict)
    },
    reset() {
      forget()
      redirect.reset()
    },
    retryIfFailed() {
      if (!isHeld()) redirect.retryIfFailed()
    },
  }
}
