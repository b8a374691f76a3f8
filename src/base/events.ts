import mitt from 'mitt'
import type { SessionEvents } from '../types/events'
import type { Platform } from '../types/platform'
import type { SessionState } from '../types/session'

type Payloads = { [Name in keyof SessionEvents]: SessionEvents[Name] } & { state: SessionState }

/** What the session tells the app. */
export interface Events {
  emit<Name extends keyof Payloads>(name: Name, payload: Payloads[Name]): void
  /** Listeners are never awaited, and their errors are reported. Gives the function that removes this one. */
  on<Name extends keyof Payloads>(name: Name, listener: (payload: Payloads[Name]) => unknown): () => void
  /** Shows an error from the app's own code, which must disturb nothing. */
  report(error: unknown): void
  hasListeners(name: keyof Payloads): boolean
  removeAllListeners(): void
}

export function createEvents(platform: Pick<Platform, 'report'>): Events {
  const emitter = mitt<Payloads>()
  const report = (error: unknown): void => platform.report?.(error)

  return {
    emit: emitter.emit,
    on(name, listener) {
      async function guarded(payload: Payloads[typeof name]): Promise<void> {
        try {
          await listener(payload)
        } catch (error) {
          report(error)
        }
      }
      emitter.on(name, guarded)
      return () => emitter.off(name, guarded)
    },
    report,
    hasListeners: (name) => !!emitter.all.get(name)?.length,
    removeAllListeners: () => emitter.all.clear(),
  }
}
