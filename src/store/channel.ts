import { createSignal, type Subscribe } from '../base/signal'
import type { Tabs } from '../types/platform'

/** News between the tabs that share a session. On a platform with no tabs it carries nothing. */
export interface Channel {
  /** With no message, it tells the other tabs to read storage again. */
  post(message?: string): void
  subscribe: Subscribe<string | undefined>
  leave(): void
}

interface Parts {
  tabs: Tabs | undefined
  storageKey: string
  /** Further keys whose changes are news. */
  otherKeys: string[]
}

export function createChannel({ tabs, storageKey, otherKeys }: Parts): Channel {
  const news = createSignal<string | undefined>()
  const others = otherKeys.map((key) => tabs?.join(key, news.notify))
  const main = tabs?.join(storageKey, news.notify)

  return {
    post: (message) => main?.post(message),
    subscribe: news.subscribe,
    leave() {
      for (const membership of [...others, main]) membership?.leave()
    },
  }
}
