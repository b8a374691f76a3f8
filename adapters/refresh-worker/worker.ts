// tokenlatch/refresh-worker.js. It controls no page and intercepts nothing: it makes the calls that it is sent.
import { fieldsOf } from '../../src/base/values'
import type { PlatformReply } from '../../src/types/platform'
import { send } from '../browser/send'
import { createCalls } from './calls'
import { HEARTBEAT_MS, type PageMessage, type RefreshCall, type WorkerMessage } from './protocol'

/** The DOM's types have no service worker scope. */
type WorkerEvent = MessageEvent<PageMessage | null> & { waitUntil(work: Promise<unknown>): void }

/** A call that never answers must not hold up later ones for ever. */
const CALL_TIMEOUT_MS = 60_000

async function sendWithTimeout(call: RefreshCall): Promise<PlatformReply> {
  const controller = new AbortController()
  const timer = setTimeout(() => controller.abort(), CALL_TIMEOUT_MS)
  try {
    return await send(call, { signal: controller.signal })
  } finally {
    clearTimeout(timer)
  }
}

const calls = createCalls(sendWithTimeout)

async function serve(call: RefreshCall, port: MessagePort | undefined): Promise<void> {
  const tell = (message: WorkerMessage): void => port?.postMessage(message)
  const replying = calls.make(call)
  tell({ kind: 'working' })
  const heartbeat = setInterval(() => tell({ kind: 'working' }), HEARTBEAT_MS)
  try {
    tell({ kind: 'replied', reply: await replying })
  } catch (error) {
    tell({ kind: 'failed', message: String(fieldsOf(error).message ?? error) })
  } finally {
    clearInterval(heartbeat)
  }
}

self.addEventListener('message', (given) => {
  const event = given as WorkerEvent
  const { data: message, ports } = event
  if (message?.kind === 'forget') event.waitUntil(calls.forget(message.storageKey, message.prefix))
  if (message?.kind === 'call' && Date.now() <= message.startBy) event.waitUntil(serve(message.call, ports[0]))
})
