// What a page and the refresh worker say to each other. Either may be of another release than the other, so a message
// keeps its meaning for ever, and one that is not understood gets no answer.
import type { PlatformReply } from '../../src/types/platform'
import type { Call } from '../browser/send'

/** `url` is absolute. */
export type RefreshCall = Call & Required<Pick<Call, 'refresh'>>

export type PageMessage =
  /** It comes with a port for the answers. After `startBy` the page makes the call itself, and the worker must not. */
  { kind: 'call'; call: RefreshCall; startBy: number } | { kind: 'forget'; storageKey: string; prefix: string }

export type WorkerMessage =
  { kind: 'working' } | { kind: 'replied'; reply: PlatformReply } | { kind: 'failed'; message: string }

/** How often the worker says that it is still at work. */
export const HEARTBEAT_MS = 200
/** After this long with no word from the worker, the page goes on without it. */
export const SILENCE_MS = 1000
