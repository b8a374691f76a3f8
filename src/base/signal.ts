export type Subscribe<News = void> = (listener: (news: News) => void) => void

/** How a part tells the parts above it of a change. Listeners run at once, in the order in which they subscribed. */
export interface Signal<News = void> {
  subscribe: Subscribe<News>
  notify(news: News): void
}

export function createSignal<News = void>(): Signal<News> {
  const listeners: ((news: News) => void)[] = []
  return {
    subscribe(listener) {
      listeners.push(listener)
    },
    notify(news) {
      for (const listener of listeners) listener(news)
    },
  }
}
