import type { KeyValueStorage } from '../types/platform'

/** Keeps the session until the page or process ends, where no other tab or script can read it. */
export function memoryStorage(): KeyValueStorage {
  const items = new Map<string, string>()
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  }
}
