import { noop } from '../../src/base/values'
import { isSuccess } from '../../src/http/reply'
import type { PlatformReply } from '../../src/types/platform'
import { createKeptReplies } from './kept-replies'
import type { RefreshCall } from './protocol'

/**
 * Makes each refresh call at most once. The worker runs this, and so does a page whose worker is silent. They share
 * one lock and one database, so it does no harm if both do.
 */
export interface Calls {
  /** Waits for any call under way, and then gives its kept reply or makes this one. */
  make(call: RefreshCall): Promise<PlatformReply>
  /** Deletes kept replies, and with them that of a call under way. */
  forget(storageKey: string, prefix: string): Promise<void>
}

async function oneAtATime<Result>(storageKey: string, work: () => Promise<Result>): Promise<Result> {
  let hasStarted = false
  try {
    return await navigator.locks.request(`${storageKey}:call`, () => {
      hasStarted = true
      return work()
    })
  } catch (error) {
    if (hasStarted) throw error
    // Locks are missing, or are blocked along with storage. A call without one is better than none.
    return work()
  }
}

/** A database that is blocked or full costs the protection, and not the call. */
export function createCalls(send: (call: RefreshCall) => Promise<PlatformReply>): Calls {
  const kept = createKeptReplies()

  return {
    make: (call) =>
      oneAtATime(call.refresh.storageKey, async () => {
        const earlier = await kept.find(call).catch(noop)
        if (earlier) return earlier
        const reply = await send(call)
        if (isSuccess(reply.status)) await kept.keep(call, reply).catch(noop)
        return reply
      }),
    forget: (storageKey, prefix) => oneAtATime(storageKey, () => kept.forget(storageKey, prefix).catch(noop)),
  }
}
