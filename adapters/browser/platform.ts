import { memoryStorage } from '../../src/memory-storage'
import type { Platform, PlatformReply, PlatformRequest } from '../../src/types/platform'
import { headersToObject } from '../web/request'

async function send({ url, withCredentials, ...init }: PlatformRequest): Promise<PlatformReply> {
  const response = await fetch(url, { ...init, credentials: withCredentials ? 'include' : 'same-origin' })
  return { status: response.status, headers: headersToObject(response.headers), body: await response.text() }
}

/** localStorage, fetch, location, and coordination between tabs. With no DOM (SSR, Node) it uses memory and never navigates. */
export function browser(): Platform {
  const anywhere = { send, report: (error: unknown) => console.error(error) }
  if (typeof document === 'undefined') return { ...anywhere, storage: memoryStorage() }
  let isLeaving = false

  return {
    ...anywhere,
    // Where storage is blocked, even naming localStorage throws. The session reports that, and lives on in memory.
    storage: {
      getItem: (key) => window.localStorage.getItem(key),
      setItem: (key, value) => window.localStorage.setItem(key, value),
      removeItem: (key) => window.localStorage.removeItem(key),
    },
    currentUrl: () => location.href,
    baseUrl: () => document.baseURI,
    navigate(url) {
      location.assign(url)
      isLeaving = true
    },
    watch(listener) {
      const back = (): void => {
        isLeaving = false
        listener('back')
      }
      const handlers = Object.entries<(event: Event) => unknown>({
        online: () => listener('online'),
        visibilitychange: () => document.hidden || listener('visible'),
        pageshow: (event) => (event as PageTransitionEvent).persisted && back(),
        popstate: back,
        // The page is still in use, so the user has cancelled the navigation: no event says so.
        pointerdown: () => isLeaving && back(),
      })
      for (const [type, handler] of handlers) window.addEventListener(type, handler, true)
      return () => handlers.forEach(([type, handler]) => window.removeEventListener(type, handler, true))
    },
  }
}
