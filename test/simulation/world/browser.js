import { createDatabase, createLocalStorage, deliver } from './storage.js'

export const APP = 'https://app.example'

/** What the pages of one browser share: storage, a broadcast channel and Web Locks. */
export function createBrowser(world) {
  const { clock, note, network } = world
  const localStorageOf = createLocalStorage(world)
  const members = new Set()
  const locks = new Map()

  const tabsOf = (page) => ({
    join(key, listener) {
      const member = { page, key, listener, inbox: [] }
      members.add(member)
      return {
        post(message) {
          if (!members.has(member)) return
          for (const other of members) {
            if (other === member || other.key !== key) continue
            deliver(
              clock,
              other.page,
              other.inbox,
              other.page.messageLagMs,
              () => members.has(other) && other.listener(message),
            )
          }
        },
        leave: () => members.delete(member),
      }
    },
    async tryLock(name) {
      // The browser decides, whether or not the page is frozen meanwhile.
      await clock.sleep(0, undefined)
      const lock = { page }
      if (!locks.has(name) || locks.get(name).page.isClosed) locks.set(name, lock)
      await clock.sleep(0, page)
      return locks.get(name) === lock ? () => void (locks.get(name) === lock && locks.delete(name)) : undefined
    },
  })

  return {
    databaseOf: createDatabase(world),
    platformOf: (page) => ({
      storage: localStorageOf(page, (key) => {
        for (const member of members) if (member.page === page && member.key === key) member.listener()
      }),
      tabs: tabsOf(page),
      send: (request) => network.send(page, request),
      currentUrl: () => `${APP}/orders`,
      baseUrl: () => `${APP}/orders`,
      navigate: (url) => note('navigated', { page, url }),
      runId: () => 'run',
      report: (error) => note('reported', { page, error }),
      watch(listener) {
        page.watchers.add(listener)
        return () => page.watchers.delete(listener)
      },
    }),
    holdingsOf: (page) => ({
      timers: clock.timersOf(page),
      channels: [...members].filter((member) => member.page === page).length,
      locks: [...locks.values()].filter((lock) => lock.page === page).length,
      watchers: page.watchers.size,
      abortListeners: page.abortListeners.size,
    }),
  }
}
