declare function setTimeout(callback: () => void, ms: number): { unref?(): void }
declare function clearTimeout(handle: unknown): void

/** Hosts fire a longer delay at once. */
const MAX_DELAY_MS = 0x7fffffff

export interface Timers {
  /** Gives the function that cancels it. A `background` timer does not keep Node alive. */
  after(ms: number, callback: () => void, background?: boolean): () => void
  /** Resolves when `work` settles or the time is up, whichever is first. */
  within(ms: number, work?: PromiseLike<unknown>): Promise<void>
  isDisposed(): boolean
  dispose(): void
}

/** All timers of one session, so that `dispose` leaves none behind, and no wait open. */
export function createTimers(): Timers {
  const onDispose = new Set<() => void>()
  let disposed = false

  function after(ms: number, callback: () => void, background?: boolean): () => void {
    const handle = setTimeout(() => {
      cancel()
      callback()
    }, Math.min(ms, MAX_DELAY_MS))
    function cancel(): void {
      clearTimeout(handle)
      onDispose.delete(cancel)
    }
    if (background) handle.unref?.()
    if (disposed) cancel()
    else onDispose.add(cancel)
    return cancel
  }

  return {
    after,
    within: (ms, work) =>
      new Promise((resolve) => {
        const cancel = after(ms, finish)
        function finish(): void {
          cancel()
          onDispose.delete(finish)
          resolve()
        }
        onDispose.add(finish)
        work?.then(finish, finish)
        if (disposed) finish()
      }),
    isDisposed: () => disposed,
    dispose() {
      disposed = true
      onDispose.forEach((cancel) => cancel())
    },
  }
}
