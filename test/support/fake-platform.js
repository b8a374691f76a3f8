export const PAGE = 'http://localhost:3000/orders?tab=open#row-2'

/** A Map as a storage, with counts of its calls. Set `broken.read` or `broken.write` to make them throw. */
export function countingStorage(items = new Map()) {
  const storage = {
    items,
    reads: 0,
    writes: 0,
    broken: {},
    getItem(key) {
      storage.reads++
      if (storage.broken.read) throw new Error('Storage is blocked')
      return items.get(key) ?? null
    },
    setItem(key, value) {
      storage.writes++
      if (storage.broken.write) throw new Error('Storage is full')
      items.set(key, value)
    },
    removeItem: (key) => void items.delete(key),
    text: () => JSON.stringify([...items]),
  }
  return storage
}

/** A platform whose page, navigations and wake-ups a test can see and set. */
export function fakePlatform({ send, storage = countingStorage() } = {}) {
  const watchers = new Set()
  const platform = {
    storage,
    send,
    page: PAGE,
    run: 'first run',
    navigations: [],
    reported: [],
    watchers,
    currentUrl: () => platform.page,
    baseUrl: () => platform.page,
    navigate: (url) => void platform.navigations.push(url),
    runId: () => platform.run,
    report: (error) => platform.reported.push(error),
    watch(listener) {
      watchers.add(listener)
      return () => watchers.delete(listener)
    },
    wake: (wakeUp) => watchers.forEach((listener) => listener(wakeUp)),
  }
  return platform
}

export const EVENTS = [
  'signedIn',
  'signedOut',
  'refreshing',
  'refreshed',
  'refreshFailed',
  'sent',
  'refused',
  'queued',
  'replayed',
  'forbidden',
  'loginRequired',
  'storageError',
]

/** Gives a function that lists the session's events of one name, or with no name all of them. */
export function recordEvents(session) {
  const log = []
  for (const name of EVENTS) session.on(name, (event) => log.push([name, event]))
  return (wanted) => (wanted ? log.filter(([name]) => name === wanted).map(([, event]) => event) : log)
}
