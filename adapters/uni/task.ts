import { isAuthError, type Session } from '../../src/index'
import type { Fields } from '../../src/base/values'
import { createExchange, type CallOptions, type UniExchange } from './exchange'
import type { HostApi, HostCall, HostListener, HostResult, TaskEvent } from './host'
import { TASK_EVENTS } from './relay'
import { snapshot } from './snapshot'

export type TaskOptions = CallOptions & Partial<Record<'success' | 'fail' | 'complete', HostListener>>

/** Runs one uni call through the session, and gives a task that stands for all of its attempts. */
export function startTask(session: Session, api: HostApi, call: HostCall, options: TaskOptions): Fields {
  const { success, fail, complete } = options
  const listeners = {} as Record<TaskEvent, HostListener[]>
  let exchange: UniExchange | undefined
  let abortError: HostResult | undefined

  function abort(): void {
    // A task that is over cannot be aborted.
    if (!exchange) return
    abortError = { errMsg: `${api}:fail abort` }
    exchange.abort(abortError)
  }

  const task: Fields = { abort }
  for (const name of TASK_EVENTS) {
    listeners[name] = []
    task[`on${name}`] = (listener: HostListener) => listeners[name].push(listener)
    task[`off${name}`] = (listener?: HostListener) => {
      listeners[name] = listener ? listeners[name].filter((other) => other !== listener) : []
    }
  }

  function emit(name: TaskEvent, event: HostResult): void {
    for (const listener of listeners[name]) {
      if (!abortError) callSafely(listener, event)
    }
  }

  async function execute(): Promise<HostResult> {
    exchange = createExchange(session.apiUrl, api, call, snapshot(options), emit)
    return session.execute(exchange)
  }

  function finish(callback: HostListener | undefined, result: HostResult): void {
    exchange = undefined
    callSafely(callback, abortError ?? result)
    callSafely(complete, abortError ?? result)
  }

  function onReply(reply: HostResult): void {
    // This passes on the events that were held back, and a listener of those may still abort.
    const hasSucceeded = exchange?.accept()
    finish(hasSucceeded && !abortError ? success : fail, reply)
  }

  function onError(error: Error & HostResult): void {
    // Code written for uni reads `errMsg`, and expects no other field.
    const failure = error.errMsg ? error : Object.assign(error, { errMsg: `${api}:fail ${error.message}` })
    // The events of a refusal stay held back.
    if (!isAuthError(failure)) exchange?.accept()
    finish(fail, failure)
  }

  execute().then(onReply, onError)
  return task
}

/** One callback's fault must not cost the app its `complete`. */
function callSafely(callback: HostListener | undefined, result: HostResult): void {
  try {
    callback?.(result)
  } catch (error) {
    // Thrown again, so that the app's `onError` sees it as it would from uni itself.
    setTimeout(() => {
      throw error
    })
  }
}
