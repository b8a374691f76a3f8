/**
 * Chromium hands a freed lock to the next tab sooner than it hands over a write to localStorage. This widens that gap:
 * between `delay()` and `deliver()` the tab reads what was stored before, and hears nothing from other tabs.
 */
export function lateNews({ platform, storage }) {
  const listeners = []
  let stale
  const news = {
    /** How often this tab has asked for a lock and had its answer. */
    lockTries: 0,
    delay: () => (stale = new Map([['tokenlatch', storage.getItem('tokenlatch')]])),
    deliver() {
      stale = undefined
      listeners.forEach((listener) => listener())
    },
    storage: {
      getItem: (key) => (stale?.has(key) ? stale.get(key) : storage.getItem(key)),
      setItem(key, value) {
        stale?.set(key, value)
        storage.setItem(key, value)
      },
      removeItem(key) {
        stale?.set(key, null)
        storage.removeItem(key)
      },
    },
    platform: {
      ...platform,
      tabs: {
        join(key, listener) {
          listeners.push(listener)
          return platform.tabs.join(key, (message) => stale || listener(message))
        },
        tryLock: (name, leaseMs) => platform.tabs.tryLock(name, leaseMs).finally(() => news.lockTries++),
      },
    },
  }
  return news
}
