import { markerKey } from '../store/cookie-marker'
import { armRedirect, goToLogin } from '../login/login-redirect'
import { reconcile } from '../store/reconcile'
import { idOf, parseRecord } from '../store/record'
import { whenDone } from '../store/storage-lane'
import { hold } from '../store/store'
import { sync } from '../store/tab-turn'
import type { Core } from '../types/core'

/** Listens to the platform and to other tabs, until `dispose`. */
export function watchHost(core: Core): void {
  const { platform, cleanups } = core
  const { tabs } = platform

  function onMessage(message?: string): void {
    // A tab that could not write its record hands it over.
    const handed = parseRecord(message)
    void whenDone(sync(core), () =>
      handed && handed.id === idOf(core.record) ? hold(core, reconcile(core, handed), true) : undefined,
    )
  }
  if (tabs) {
    for (const key of core.backend.cookie ? [markerKey(core), core.storageKey] : [core.storageKey]) {
      cleanups.add((core.channel = tabs.join(key, onMessage)).leave)
    }
  }

  if (!platform.watch) return
  cleanups.add(
    platform.watch((wakeUp) => {
      if (wakeUp === 'online') core.pause = undefined
      if (wakeUp === 'back') armRedirect(core)
      void whenDone(sync(core), () => {
        if (wakeUp === 'visible' && core.failedTrip && !core.live) void goToLogin(core, core.failedTrip)
        return core.wake()
      })
    }),
  )
}
