import { onScopeDispose, reactive } from 'vue'

/** What one tab can ask of the others. 'race': to send their requests now. */
export type Order = 'race' | 'shortIdle' | 'usualIdle'

type Word = Order | 'hello' | 'here' | 'bye'

export interface TabLink {
  hasOthers(): boolean
  tell(order: Order): void
}

/** The playground's own line between its tabs. The session needs none of this. */
export function useTabLink(orders: Record<Order, () => void>): TabLink {
  const channel = new BroadcastChannel('playground.tabs')
  const id = Math.random()
  const others = reactive(new Set<number>())
  const say = (word: Word): void => channel.postMessage({ word, id })
  const listening = new AbortController()

  channel.onmessage = ({ data }: MessageEvent<{ word: Word; id: number }>) => {
    if (data.word === 'bye') others.delete(data.id)
    else others.add(data.id)
    if (data.word === 'hello') say('here')
    if (data.word in orders) orders[data.word as Order]()
  }
  addEventListener('pagehide', () => say('bye'), listening)
  addEventListener('pageshow', () => say('hello'), listening)
  say('hello')
  onScopeDispose(() => {
    say('bye')
    listening.abort()
    channel.close()
  })
  return { hasOthers: () => others.size > 0, tell: say }
}
