import { createSignal, type Subscribe } from '../base/signal'
import { noop } from '../base/values'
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
  let hasLeft = false

  /** A disposed session may still store a late reply, and the other tabs must hear of it. */
  function postAsVisitor(message?: string): void {
    const visit = tabs?.join(storageKey, noop)
    visit?.post(message)
    visit?.leave()
  }

  return {
    post: (message) => (hasLeft ? postAsVisitor(message) : main?.post(message)),
    subscribe: news.subscribe,
    leave() {
      hasLeft = true
      for (const membership of [...others, main]) membership?.leave()
    },
  }
}
