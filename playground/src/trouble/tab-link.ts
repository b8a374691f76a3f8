import { onScopeDispose, reactive } from 'vue'

export interface TabLink {
  hasOthers(): boolean
  /** Tells the other tabs to send their requests now. */
  startRace(): void
}

/** The playground's own line between its tabs. The session needs none of this. */
export function useTabLink(onRace: () => void): TabLink {
  const channel = new BroadcastChannel('playground.tabs')
  const id = Math.random()
  const others = reactive(new Set<number>())
  const say = (word: 'hello' | 'here' | 'bye' | 'race'): void => channel.postMessage({ word, id })
  const listening = new AbortController()

  channel.onmessage = ({ data }: MessageEvent<{ word: string; id: number }>) => {
    if (data.word === 'bye') others.delete(data.id)
    else others.add(data.id)
    if (data.word === 'hello') say('here')
    if (data.word === 'race') onRace()
  }
  addEventListener('pagehide', () => say('bye'), listening)
  addEventListener('pageshow', () => say('hello'), listening)
  say('hello')
  onScopeDispose(() => {
    say('bye')
    listening.abort()
    channel.close()
  })
  return { hasOthers: () => others.size > 0, startRace: () => say('race') }
}
