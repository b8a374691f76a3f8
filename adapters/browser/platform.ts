import { memoryStorage } from '../../src/store/memory-storage'
import type { Platform, PlatformReply, PlatformRequest } from '../../src/types/platform'
import { headersToObject } from '../web/request'
import { browserRunId } from './run-id'
import { browserTabs } from './tabs'

async function send({ url, method, headers, body, withCredentials }: PlatformRequest): Promise<PlatformReply> {
  // `authMode` is for apps that have made `createFetch` their global fetch.
  const response = await fetch(url, {
    method,
    headers,
    body,
    credentials: withCredentials ? 'include' : 'same-origin',
    authMode: 'none',
  } as RequestInit)
  return { status: response.status, headers: headersToObject(response.headers), body: await response.text() }
}

const report = (error: unknown): void => console.error(error)

/** localStorage, fetch, location, and coordination between tabs. With no DOM (SSR, Node) it uses memory and never navigates. */
export function browser(): Platform {
  const tabs = browserTabs()
  if (!tabs) return { send, report, storage: memoryStorage() }
  let isLeaving = false

  return {
    send,
    report,
    tabs,
    runId: browserRunId,
    // Where storage is blocked, even naming localStorage throws. The session reports that, and lives on in memory.
    storage: {
      getItem: (key) => window.localStorage.getItem(key),
      setItem: (key, value) => window.localStorage.setItem(key, value),
      removeItem: (key) => window.localStorage.removeItem(key),
    },
    currentUrl: () => location.href,
    baseUrl: () => document.baseURI,
    navigate(url) {
      location.assign(new URL(url, location.href))
      isLeaving = true
    },
    watch(listener) {
      function onBack(): void {
        isLeaving = false
        listener('back')
      }
      const handlers = Object.entries<(event: Event) => void>({
        online: () => listener('online'),
        visibilitychange() {
          if (!document.hidden) listener('visible')
        },
        pageshow(event) {
          if ((event as PageTransitionEvent).persisted) onBack()
        },
        popstate: onBack,
        pointerdown() {
          // The page is still in use, so the user has cancelled the navigation: no event says so.
          if (isLeaving) onBack()
        },
      })
      for (const [type, handler] of handlers) window.addEventListener(type, handler, { capture: true })
      return () => {
        for (const [type, handler] of handlers) window.removeEventListener(type, handler, { capture: true })
      }
    },
  }
}
