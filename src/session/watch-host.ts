import { whenDone } from '../base/pending'
import { noop } from '../base/values'
import type { LoginRedirect } from '../login/login-redirect'
import type { Backoff } from '../refresh/backoff'
import type { Store } from '../store/store'
import type { Platform } from '../types/platform'

interface Parts {
  platform: Pick<Platform, 'watch'>
  store: Pick<Store, 'sync' | 'live'>
  backoff: Pick<Backoff, 'reset' | 'resume'>
  redirect: LoginRedirect
}

/** Catches up when the device comes online or the user comes back. Gives the function that stops watching. */
export function watchHost({ platform, store, backoff, redirect }: Parts, onCaughtUp: () => void): () => void {
  if (!platform.watch) return noop
  return platform.watch((wakeUp) => {
    if (wakeUp === 'online') backoff.reset()
    if (wakeUp === 'visible') backoff.resume()
    if (wakeUp === 'back') redirect.reset()
    void whenDone(store.sync(), () => {
      if (wakeUp === 'visible' && !store.live()) redirect.retryIfFailed()
      onCaughtUp()
    })
  })
}
