import { after } from '../base/timers'
import { admit, type Admission } from './token-gate'
import type { Core, Ticket } from '../types/core'
import type { Exchange } from '../types/exchange'

/** Undefined if the request may go at once. Otherwise it waits, and requests leave in the order they came. */
export function pass(core: Core, ticket: Ticket, exchange?: Exchange<unknown>): Promise<void> | undefined {
  const first = admit(core, ticket)
  if (first === 'go') return undefined

  return new Promise((resolve, reject) => {
    let cancelLimit: (() => void) | undefined
    let stopListening: (() => void) | undefined

    function leave(settle: (error?: never) => void, error?: unknown): void {
      core.waiting.delete(retry)
      if (cancelLimit) cancelLimit()
      if (stopListening) stopListening()
      settle(error as never)
    }
    function retry(known?: Admission): void {
      try {
        const admission = known || admit(core, ticket)
        if (admission === 'go') leave(resolve)
        if (admission === 'waitBriefly' && !cancelLimit) {
          cancelLimit = after(core, core.refreshTimeoutMs, () => {
            ticket.isOverdue = true
            retry()
          })
        }
      } catch (error) {
        leave(reject, error)
      }
    }

    core.waiting.add(retry)
    retry(first)
    if (exchange && exchange.onAbort) stopListening = exchange.onAbort((error) => leave(reject, error))
    if (core.waiting.has(retry)) core.emit('queued', ticket.event)
    // It was aborted already, and left before there was a listener to remove.
    else if (stopListening) stopListening()
  })
}
