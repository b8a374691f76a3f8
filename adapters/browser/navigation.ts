import type { Platform } from '../../src/types/platform'

/** Gives the function that removes the listeners. */
export function listenToAll(handlers: Record<string, (event: Event) => void>): () => void {
  const entries = Object.entries(handlers)
  for (const [type, handler] of entries) self.addEventListener(type, handler, { capture: true })
  return () => {
    for (const [type, handler] of entries) self.removeEventListener(type, handler, { capture: true })
  }
}

/** Leaves the page, and tells when the user is back on it. */
export function createNavigation(): Pick<Platform, 'navigate' | 'isLeaving' | 'watch'> {
  let isLeaving = false
  /** Whoever set it off. No event says that it was cancelled, but the user's next input does. */
  let isUnloading = false

  return {
    navigate(url) {
      location.assign(new URL(url, location.href))
      isLeaving = true
    },
    isLeaving: () => isUnloading,
    watch(listener) {
      function onInput(): void {
        isUnloading = false
      }
      function onBack(): void {
        isLeaving = false
        isUnloading = false
        listener('back')
      }
      return listenToAll({
        online: () => listener('online'),
        visibilitychange() {
          if (!document.hidden) listener('visible')
        },
        pageshow(event) {
          if ((event as PageTransitionEvent).persisted) onBack()
        },
        popstate: onBack,
        beforeunload() {
          isUnloading = true
        },
        keydown: onInput,
        pointerdown() {
          onInput()
          // The page is still in use, so the user has cancelled the navigation: no event says so.
          if (isLeaving) onBack()
        },
      })
    },
  }
}
