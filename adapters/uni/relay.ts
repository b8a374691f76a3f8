import type { Attempt } from '../../src/index'
import { isSuccess, lowerCaseHeaders } from '../../src/http/reply'
import { readBody } from './body'
import { hasStatus, MAX_REFUSAL_BYTES, statusOf, type HostResult, type HostTask, type TaskEvent } from './host'

export const TASK_EVENTS: TaskEvent[] = ['HeadersReceived', 'ChunkReceived', 'ProgressUpdate']

/** How long a stream that starts like a refusal is held back. */
const STALL_MS = 1000
/** `{`, or the white space or byte-order mark that may come before it. */
const mayStartJson = (byte = 0): boolean => byte === 0x7b || byte <= 0x20 || byte === 0xef

export type Emit = (name: TaskEvent, event: HostResult) => void

export interface Relay {
  /** The attempt is over: nothing more is let through, until `release`. */
  close(): void
  /** Passes on what was held back. */
  release(): void
  body(result: HostResult): Promise<unknown>
}

/** Passes one attempt's events on, but holds its reply back for as long as that may turn out to be a refusal. */
export function relayEvents(task: HostTask | undefined, { examines }: Attempt, isUpload: boolean, emit: Emit): Relay {
  const held: [TaskEvent, HostResult][] = []
  let state: 'unsure' | 'flowing' | 'errorStatus' | 'closed' = examines(401) ? 'unsure' : 'flowing'
  let chunked: number[] = []
  let size = 0

  const release = (): void => held.splice(0).forEach((entry) => emit(...entry))
  function flow(): void {
    if (state === 'unsure') state = 'flowing'
    if (state === 'flowing') release()
  }

  function receive(name: TaskEvent, event: HostResult): void {
    if (state === 'closed') return
    // An upload's progress comes before any reply, so there is nothing to wait for.
    if (isUpload && name === 'ProgressUpdate') return emit(name, event)
    held.push([name, event])

    if (name === 'HeadersReceived') {
      const status = statusOf(event)
      if (state === 'unsure' && !isSuccess(status)) state = 'errorStatus'
      const isStream = /stream/.test(lowerCaseHeaders(event.header ?? {})['content-type'] ?? '')
      // Some WeChat clients leave the status out of this event.
      if (isStream || (hasStatus(event) && !examines(status))) flow()
    } else {
      const bytes = new Uint8Array(event.data as ArrayBuffer)
      if (!size) setTimeout(flow, STALL_MS)
      size = event.totalBytesWritten ?? size + bytes.length
      if (size <= MAX_REFUSAL_BYTES) chunked = chunked.concat(Array.from(bytes))
      if (size > MAX_REFUSAL_BYTES || !mayStartJson(chunked[0])) flow()
    }
    if (state === 'flowing') release()
  }

  for (const name of TASK_EVENTS) {
    try {
      task?.[`on${name}`]((event) => receive(name, event))
    } catch {
      // No task has all three, and on H5 some throw.
    }
  }
  return { close: () => (state = 'closed'), release, body: (result) => readBody(result, chunked, size) }
}
