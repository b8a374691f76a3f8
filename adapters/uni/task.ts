import { isAuthError, type Session } from '../../src/index'
import type { Fields } from '../../src/base/values'
import { createExchange, type CallOptions, type UniExchange } from './exchange'
import type { HostCall, HostListener, HostResult, TaskEvent } from './host'
import { TASK_EVENTS } from './relay'
import { snapshot } from './snapshot'

export type TaskOptions = CallOptions & Partial<Record<'success' | 'fail' | 'complete', HostListener>>

/** Runs one uni call through the session, and gives a task that stands for all of its attempts. */
export function startTask(session: Session, api: string, call: HostCall, options: TaskOptions): Fields {
  const { success, fail, complete } = options
  const listeners = {} as Record<TaskEvent, HostListener[]>
  let exchange: UniExchange | undefined
  let aborted: HostResult | undefined

  const task: Fields = { abort: () => exchange?.abort((aborted = { errMsg: `${api}:fail abort` })) }
  for (const name of TASK_EVENTS) {
    listeners[name] = []
    task[`on${name}`] = (listener: HostListener) => listeners[name].push(listener)
    task[`off${name}`] = (listener?: HostListener) =>
      (listeners[name] = listeners[name].filter((other) => listener && other !== listener))
  }

  function emit(name: TaskEvent, event: HostResult): void {
    for (const listener of listeners[name]) if (!aborted) guard(listener, event)
  }

  async function execute(): Promise<HostResult> {
    exchange = createExchange(session.apiUrl, api, call, snapshot(options), emit)
    return session.execute(exchange)
  }

  function finish(result: HostResult, isReply: boolean): void {
    const isOk = !isAuthError(result) && exchange?.accept() && isReply && !aborted
    exchange = undefined
    for (const callback of [isOk ? success : fail, complete]) guard(callback, aborted ?? result)
  }

  execute().then(
    (result) => finish(result, true),
    // Code written for uni reads `errMsg`, and expects no other field.
    (error) => finish(error.errMsg ? error : Object.assign(error, { errMsg: `${api}:fail ${error.message}` }), false),
  )
  return task
}

/** One callback's fault must not cost the app its `complete`. */
function guard(callback: HostListener | undefined, result: HostResult): void {
  try {
    callback?.(result)
  } catch (error) {
    // Thrown again, so that the app's `onError` sees it as it would from uni itself.
    setTimeout(() => {
      throw error
    })
  }
}
