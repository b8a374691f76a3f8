import type { Core } from '../types/core'

declare function setTimeout(callback: () => void, ms: number): { unref?(): void }
declare function clearTimeout(handle: unknown): void

/** Hosts fire a longer delay at once. */
const MAX_DELAY_MS = 0x7fffffff

/**
 * Gives the function that cancels the timer. A `background` one does not keep Node alive.
 * `dispose` fires all timers early, so that it leaves none behind and no wait open.
 */
export function after(core: Core, ms: number, callback: () => void, background?: boolean): () => void {
  const cancel = (): void => {
    clearTimeout(handle)
    core.cleanups.delete(fire)
  }
  const fire = (): void => {
    cancel()
    callback()
  }
  const handle = setTimeout(fire, Math.min(ms, MAX_DELAY_MS))
  if (background && handle.unref) handle.unref()
  core.cleanups.add(fire)
  if (core.isDisposed) fire()
  return cancel
}

/** Resolves when `work`, which must not reject, is done or the time is up. */
export const within = (core: Core, ms: number, work?: Promise<unknown>): Promise<void> =>
  new Promise((resolve) => {
    const cancel = after(core, ms, resolve)
    if (work) void work.then(cancel).then(resolve)
  })

/** The distance counts both ways, so that a clock set back does not stretch a wait. */
export const isRecent = (time: number | undefined, ms: number): boolean => Math.abs(Date.now() - (time as number)) < ms
