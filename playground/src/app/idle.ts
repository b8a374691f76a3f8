import type { Session } from 'tokenlatch'
import { watchIdle, type IdleWatcher } from 'tokenlatch/browser'
import { ref, watch, type Ref } from 'vue'

export const SHORT_IDLE_SECONDS = 10
const USUAL_IDLE_SECONDS = 15 * 60

export interface Idle {
  /** Set it to cut the timeout to a few seconds, until the sign-in ends. */
  isShort: Ref<boolean>
  /** Set while the warning should show. */
  signOutAt: Ref<number | undefined>
  /** The last sign-in ended during a warning. */
  hasTimedOut: Ref<boolean>
  stop(): void
}

/** Joins `watchIdle` to the app's warning. */
export function createIdle(session: Session): Idle {
  const isShort = ref(false)
  const signOutAt = ref<number>()
  const hasTimedOut = ref(false)

  function hideWarning(): void {
    signOutAt.value = undefined
  }

  const start = (): IdleWatcher =>
    watchIdle(session, {
      timeoutMs: (isShort.value ? SHORT_IDLE_SECONDS : USUAL_IDLE_SECONDS) * 1000,
      onWarning(warning) {
        signOutAt.value = warning.signOutAt
      },
      onActive: hideWarning,
    })

  let watcher = start()
  const stopRestarting = watch(isShort, () => {
    // Another tab may have made the change, and the news of that click be still on its way.
    watcher.touch()
    watcher.stop()
    watcher = start()
  })

  session.whileSignedIn(() => {
    hasTimedOut.value = false
    return () => {
      hasTimedOut.value = signOutAt.value !== undefined
      isShort.value = false
      hideWarning()
    }
  })

  return {
    isShort,
    signOutAt,
    hasTimedOut,
    stop() {
      stopRestarting()
      watcher.stop()
    },
  }
}
