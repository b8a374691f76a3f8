// Trouble that waits for a refresh must not outlast its story, or it would strike a later refresh out of the blue.
// The mock keeps its faults in localStorage, where they would even survive a reload.
import type { Session } from 'tokenlatch'
import { onScopeDispose } from 'vue'

/** Registers what undoes a piece of trouble. */
export type OnEnd = (disarm: () => void) => void

/** Runs a story. Its trouble is disarmed when it settles, or sooner if the sign-in, the stage or the page goes. */
export type RunArmed = (story: (onEnd: OnEnd) => Promise<unknown>) => Promise<void>

export function useArming(session: Session): RunArmed {
  const running = new Set<() => void>()
  const endAll = (): void => running.forEach((end) => end())

  const stopFollowing = session.whileSignedIn(() => endAll)
  addEventListener('pagehide', endAll)
  onScopeDispose(() => {
    removeEventListener('pagehide', endAll)
    stopFollowing()
    endAll()
  })

  return async (story) => {
    const disarms: (() => void)[] = []
    function end(): void {
      running.delete(end)
      disarms.splice(0).forEach((disarm) => disarm())
    }
    running.add(end)
    await story((disarm) => disarms.push(disarm)).finally(end)
  }
}
