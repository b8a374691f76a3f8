import type { Context } from './context'
import { describeError } from './errors'
import type { SessionRecord } from './record'
import { isThenable } from './values'

/** Undefined where the work is already done, as it always is with synchronous storage. Never rejects. */
export type Pending = Promise<void> | undefined

/** Runs `next` once `pending` is done: at once, if it is. */
export const whenDone = (pending: Pending, next: () => Pending | undefined): Pending => (pending ? pending.then(next) : next())

export type Lane = (
  operation: 'read' | 'write',
  work: () => unknown,
  onDone?: (result: unknown) => void,
  onFailure?: () => void,
) => Pending

/** Runs storage calls strictly in order, reports their faults, and keeps no caller waiting on a storage that hangs. */
export function createLane({ timers, emit, refreshTimeoutMs }: Context, secrets?: () => SessionRecord | undefined): Lane {
  let tail: Pending
  let isStuck = false

  return (operation, work, onDone, onFailure) => {
    function report(cause: unknown): void {
      const error = new Error(describeError(cause, secrets?.()))
      // The first read happens inside createSession, before anyone can listen.
      void Promise.resolve().then(() => emit('storageError', { operation, error }))
    }
    function fail(cause: unknown): void {
      report(cause)
      onFailure?.()
    }
    function run(): Pending {
      let result: unknown
      try {
        result = work()
      } catch (cause) {
        return void fail(cause)
      }
      return isThenable(result) ? Promise.resolve(result).then(onDone, fail) : void onDone?.(result)
    }

    const running = whenDone(tail, run)
    if (!running) return undefined
    let isDone = false
    const mine: Promise<void> = (tail = running.then(() => {
      isDone = true
      isStuck = false
      if (tail === mine) tail = undefined
    }))
    if (isStuck) return undefined
    return timers.within(refreshTimeoutMs, mine).then(() => {
      isStuck = !isDone
      if (isStuck) report('The storage did not answer.')
    })
  }
}
