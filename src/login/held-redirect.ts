import type { Verdict } from '../types/backend'
import type { Cause, LoginRedirect } from './login-redirect'

/** A trip to login that does not start while a sign-in is on its way. */
export interface HeldRedirect extends LoginRedirect {
  /** That sign-in has failed, so the trip that was held back is due after all. */
  resume(): void
  /** The user has signed in or out, so it is not. */
  forget(): void
}

export function holdRedirect(redirect: LoginRedirect, isHeld: () => boolean): HeldRedirect {
  let heldBack: [Verdict, Cause?] | undefined

  function forget(): void {
    heldBack = undefined
  }

  function start(verdict: Verdict, cause?: Cause): void {
    if (isHeld()) heldBack ??= [verdict, cause]
    else redirect.start(verdict, cause)
  }

  return {
    start,
    forget,
    resume() {
      const trip = heldBack
      forget()
      if (trip) start(...trip)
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
