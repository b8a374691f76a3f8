import { memoryStorage } from '../../src/store/memory-storage'
import type { KeyValueStorage, Platform } from '../../src/types/platform'
import { isPage, isWorker } from './host'
import { createNavigation, listenToAll } from './navigation'
import { createPageSend } from './page-send'
import { browserRunId } from './run-id'
import { send } from './send'
import { copyingMarkers, withCopiedMarkers } from './shared-marker'
import { browserTabs } from './tabs'

const report = (error: unknown): void => console.error(error)

/** Where storage is blocked, even naming localStorage throws. The session reports that, and lives on in memory. */
const lazyLocalStorage: KeyValueStorage = {
  getItem: (key) => window.localStorage.getItem(key),
  setItem: (key, value) => window.localStorage.setItem(key, value),
  removeItem: (key) => window.localStorage.removeItem(key),
}

const inPage = (): Platform => ({
  send: createPageSend(),
  report,
  tabs: browserTabs(),
  runId: browserRunId,
  storage: copyingMarkers(lazyLocalStorage),
  currentUrl: () => location.href,
  baseUrl: () => document.baseURI,
  ...createNavigation(),
})

const inWorker = (): Platform => ({
  send: createPageSend(),
  report,
  tabs: browserTabs(),
  // A worker cannot read the cookie that tells one run of the browser from the next.
  runId: () => '',
  storage: withCopiedMarkers(memoryStorage()),
  baseUrl: () => location.href,
  watch: (listener) => listenToAll({ online: () => listener('online') }),
})

/**
 * localStorage, fetch, location, and coordination between tabs. A Web Worker is one more tab, with no localStorage.
 * On a server it uses memory. Only a page navigates.
 */
export function browser(): Platform {
  if (isPage()) return inPage()
  if (isWorker()) return inWorker()
  return { send: (request, context) => send({ ...request, ...context }), report, storage: memoryStorage() }
}
