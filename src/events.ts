import mitt from 'mitt'
import type { SessionEvents } from './types/events'
import type { Platform } from './types/platform'
import type { SessionState } from './types/session'
import { isThenable } from './values'

type AllEvents = { [Name in keyof SessionEvents]: SessionEvents[Name] } & {
  state: SessionState
  /** Something that a waiting request may depend on has changed. */
  wake: undefined
}

export interface Events {
  on<Name extends keyof AllEvents>(name: Name, listener: (event: AllEvents[Name]) => unknown): () => void
  emit<Name extends keyof AllEvents>(name: Name, event?: AllEvents[Name]): void
  clear(): void
}

/** Listeners are never awaited, and one that throws or rejects disturbs nothing. */
export function createEvents(platform: Platform): Events {
  const emitter = mitt<AllEvents>()
  const report = (error: unknown): void => platform.report?.(error)
  return {
    on(name, listener) {
      const guarded: typeof listener = (event) => {
        try {
          const result = listener(event)
          if (isThenable(result)) result.then(undefined, report)
        } catch (error) {
          report(error)
        }
      }
      emitter.on(name, guarded)
      return () => emitter.off(name, guarded)
    },
    emit: emitter.emit as Events['emit'],
    clear: () => emitter.all.clear(),
  }
}
