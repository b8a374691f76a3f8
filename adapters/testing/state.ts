import { randomId } from './token-codec'
import type { MockStorage } from './types/options'

export interface State {
  /** Differs between servers and after each reset, so that their tokens are strangers to each other. */
  secret(): string
  get<Value>(key: string): Value | undefined
  /** Undefined removes the key. */
  set(key: string, value: unknown): void
  reset(): void
}

function memory(): MockStorage {
  const items = new Map<string, string>()
  return {
    getItem: (key) => items.get(key),
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  }
}

/** One key for each fact, never cached and written only on change, so that no tab overwrites another's news. */
export function createState(name: string, shared: MockStorage | undefined): State {
  const storage = shared ?? memory()
  const root = `tokenlatch-mock:${name}:`
  // Every key holds an id that each reset replaces.
  const scopeIdKey = `${root}era`
  // Tabs that open together must agree on the first id without hearing from each other.
  const firstScopeId = shared ? 'first' : randomId()
  const written = new Set<string>()
  const scope = (): string => `${root}${storage.getItem(scopeIdKey) || firstScopeId}:`

  return {
    secret: scope,
    get(key) {
      const text = storage.getItem(scope() + key)
      try {
        return text ? JSON.parse(text) : undefined
      } catch {
        return undefined
      }
    },
    set(key, value) {
      const item = scope() + key
      if (value === undefined) {
        storage.removeItem(item)
        return
      }
      const text = JSON.stringify(value)
      written.add(item)
      if (storage.getItem(item) !== text) storage.setItem(item, text)
    },
    reset() {
      for (let index = 0; index < (storage.length ?? 0); index++) {
        const key = storage.key?.(index)
        if (key?.startsWith(scope())) written.add(key)
      }
      storage.setItem(scopeIdKey, randomId())
      written.forEach((key) => storage.removeItem(key))
      written.clear()
    },
  }
}
