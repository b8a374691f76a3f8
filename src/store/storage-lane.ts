import { describeError } from '../base/errors'
import { within } from '../base/timers'
import type { Core, Pending } from '../types/core'
import { isThenable, noop } from '../base/values'

/** Runs `next` once `pending` is done: at once, if it is. */
export const whenDone = (pending: Pending, next: () => Pending): Pending => (pending ? pending.then(next) : next())

/** Runs storage calls strictly in order, reports their faults, and keeps no caller waiting on a storage that hangs. */
export function callStorage(
  core: Core,
  operation: 'read' | 'write',
  call: () => unknown,
  onDone: (result: unknown) => void = noop,
  onFailure: () => void = noop,
): Pending {
  let tokens = core.record
  function report(cause: unknown): void {
    const error = new Error(describeError(cause, tokens))
    // The first read happens inside createSession, before anyone can listen.
    void Promise.resolve().then(() => core.emit('storageError', { operation, error }))
  }
  function fail(cause: unknown): undefined {
    report(cause)
    onFailure()
  }

  const running = whenDone(core.lastCall, () => {
    let result: unknown
    tokens = core.record
    try {
      result = call()
    } catch (cause) {
      return fail(cause)
    }
    return isThenable(result) ? Promise.resolve(result).then(onDone, fail) : void onDone(result)
  })
  if (!running) return undefined

  let isDone = false
  const mine: Promise<void> = (core.lastCall = running.then(() => {
    isDone = true
    core.isStuck = false
    if (core.lastCall === mine) core.lastCall = undefined
  }))
  if (core.isStuck) return undefined
  return within(core, core.refreshTimeoutMs, mine).then(() => {
    core.isStuck = !isDone
    if (!isDone) report('It timed out.')
  })
}
