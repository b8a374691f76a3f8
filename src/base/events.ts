import type { Emitter } from 'mitt'
import type { Core, Events } from '../types/core'

/** Shows an error from the app's own code, which must disturb nothing. */
export const report = ({ platform }: Core, error: unknown): void => platform.report && platform.report(error)

/** Listeners are never awaited. Gives the function that removes this one. */
export function listen<Name extends keyof Events>(
  core: Core,
  emitter: Emitter<Events>,
  name: Name,
  listener: (event: Events[Name]) => unknown,
): () => void {
  async function guarded(event: Events[Name]): Promise<void> {
    try {
      await listener(event)
    } catch (error) {
      report(core, error)
    }
  }
  emitter.on(name, guarded)
  return () => emitter.off(name, guarded)
}
