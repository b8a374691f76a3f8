import type { Verdict } from 'tokenlatch'
import { shallowRef, type Ref } from 'vue'

export interface Challenge {
  requirement: string
  answer(passed: boolean): void
}

export interface SecondFactor {
  /** Set while the dialog should be open. */
  challenge: Ref<Challenge | undefined>
  ask(verdict: Verdict): Promise<boolean>
}

/** Joins the session's `onStepUp` to the dialog. */
export function createSecondFactor(): SecondFactor {
  const challenge = shallowRef<Challenge>()
  return {
    challenge,
    ask: ({ requirement = '' }) =>
      new Promise((resolve) => {
        challenge.value?.answer(false)
        const own: Challenge = {
          requirement,
          answer(passed) {
            if (challenge.value === own) challenge.value = undefined
            resolve(passed)
          },
        }
        challenge.value = own
      }),
  }
}
