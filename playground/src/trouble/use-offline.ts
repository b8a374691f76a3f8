import type { MockServer } from 'tokenlatch/testing'
import { onScopeDispose, ref, watch, type Ref } from 'vue'

/** The mock's offline switch, which all tabs share. */
export function useOffline(server: MockServer): Ref<boolean> {
  const isOffline = ref(server.offline)
  const read = (): void => {
    isOffline.value = server.offline
  }
  addEventListener('storage', read)
  onScopeDispose(() => removeEventListener('storage', read))

  watch(
    isOffline,
    (value) => {
      if (server.offline !== value) server.offline = value
      // As the browser would. The session hears 'online', and ends its pause between refresh attempts.
      dispatchEvent(new Event(value ? 'offline' : 'online'))
    },
    { flush: 'sync' },
  )
  return isOffline
}
