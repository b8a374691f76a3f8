import { noop } from '../../src/base/values'
import { isSuccess } from '../../src/http/reply'
import type { PlatformReply } from '../../src/types/platform'
import { pause } from '../pause'
import { createKeptReplies } from './kept-replies'
import type { RefreshCall } from './protocol'

/**
 * Makes each refresh call at most once. The worker runs this, and so does a page whose worker is silent. They share
 * one lock and one database, so it does no harm if both do.
 */
export interface Calls {
  /**
   * Waits for any call under way, and then gives its kept reply or makes this one. If `signal` is aborted first, it leaves
   * the queue or frees the lock, and rejects. A call that has been sent keeps the lock, since its token may be spent.
   */
  make(call: RefreshCall, signal?: AbortSignal): Promise<PlatformReply>
  /** Deletes kept replies, and with them that of a call under way. */
  forget(storageKey: string, prefix: string): Promise<void>
  /** The same for a page, which could be frozen just as it is given the lock. So it takes none, and waits for a lull. */
  forgetWithoutLock(storageKey: string, prefix: string): Promise<void>
}

const POLL_MS = 50

const lockName = (storageKey: string): string => `${storageKey}:call`

/** A call that waits for the lock may need a kept reply, and one that holds it may be about to keep one. */
async function lull(storageKey: string): Promise<void> {
  for (;;) {
    const { held = [], pending = [] } = await navigator.locks.query()
    if (![...held, ...pending].some(({ name }) => name === lockName(storageKey))) return
    await pause(POLL_MS)
  }
}

async function oneAtATime<Result>(
  storageKey: string,
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  let hasStarted = false
  try {
    return await navigator.locks.request(lockName(storageKey), { signal }, () => {
      hasStarted = true
      return work()
    })
  } catch (error) {
    if (hasStarted || signal?.aborted) throw error
    // Locks are missing, or are blocked along with storage. A call without one is better than none.
    return work()
  }
}

const unlessAborted = <Result>(signal: AbortSignal | undefined, work: Promise<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    const stop = (): void => reject(new Error('The page fell asleep.'))
    if (signal?.aborted) stop()
    signal?.addEventListener('abort', stop)
    work.then(resolve, reject)
  })

/** A database that is blocked or full costs the protection, and not the call. */
export function createCalls(send: (call: RefreshCall) => Promise<PlatformReply>): Calls {
  const kept = createKeptReplies()

  return {
    make: (call, signal) =>
      oneAtATime(call.refresh.storageKey, signal, async () => {
        const earlier = await unlessAborted(signal, kept.find(call).catch(noop))
        if (earlier) return earlier
        const reply = await send(call)
        if (isSuccess(reply.status)) await kept.keep(call, reply).catch(noop)
        return reply
      }),
    forget: (storageKey, prefix) =>
      oneAtATime(storageKey, undefined, () => kept.forget(storageKey, prefix).catch(noop)),
    async forgetWithoutLock(storageKey, prefix) {
      await lull(storageKey).catch(noop)
      await kept.forget(storageKey, prefix).catch(noop)
    },
  }
}
