import type { Context } from './context'
import type { Ticket } from './ticket'
import type { Admission } from './token-gate'
import type { Exchange } from './types/exchange'

export interface Queue {
  /** Undefined if the request may go at once. Otherwise it waits, and requests leave in the order they came. */
  pass(ticket: Ticket, exchange?: Pick<Exchange<unknown>, 'onAbort'>): Promise<void> | undefined
  length(): number
}

export function createQueue({ timers, on, emit, refreshTimeoutMs }: Context, admit: (ticket: Ticket) => Admission): Queue {
  const waiting = new Set<() => void>()
  let isDrainDue = false

  // Not at once: the gate changes the state that it reads, and must not be asked from within itself.
  on('wake', async () => {
    if (isDrainDue || !waiting.size) return
    isDrainDue = true
    await undefined
    isDrainDue = false
    waiting.forEach((retry) => retry())
  })

  function wait(ticket: Ticket, first: Admission, exchange?: Pick<Exchange<unknown>, 'onAbort'>): Promise<void> {
    let cancelLimit: (() => void) | undefined
    let stopListening: (() => void) | undefined
    let isOver = false

    return new Promise<void>((resolve, reject) => {
      function leave(settle: (error?: never) => void, error?: unknown): void {
        isOver = true
        waiting.delete(retry)
        cancelLimit?.()
        stopListening?.()
        settle(error as never)
      }
      function follow(admission: Admission): void {
        if (admission === 'go') leave(resolve)
        else if (admission === 'waitBriefly') {
          cancelLimit ??= timers.after(refreshTimeoutMs, () => {
            ticket.isOverdue = true
            retry()
          })
        }
      }
      function retry(): void {
        try {
          follow(admit(ticket))
        } catch (error) {
          leave(reject, error)
        }
      }

      waiting.add(retry)
      follow(first)
      stopListening = exchange?.onAbort?.((error) => leave(reject, error))
      if (isOver) stopListening?.()
      else emit('queued', ticket.event)
    })
  }

  return {
    pass(ticket, exchange) {
      const admission = admit(ticket)
      return admission === 'go' ? undefined : wait(ticket, admission, exchange)
    },
    length: () => waiting.size,
  }
}
