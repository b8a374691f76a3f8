import { createStore, del, get, set } from 'idb-keyval'
import type { KeyValueStorage } from '../../src/types/platform'

/** Keeps the session in the IndexedDB database `tokenlatch`. It is asynchronous, so the state starts as 'loading'. */
export function indexedDbStorage(): KeyValueStorage {
  const store = createStore('tokenlatch', 'items')
  return {
    getItem: async (key) => (await get<string>(key, store)) ?? null,
    setItem: async (key, value) => set(key, value, store),
    removeItem: async (key) => del(key, store),
  }
}
