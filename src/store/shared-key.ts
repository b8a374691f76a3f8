import type { Pending } from '../base/pending'
import type { KeyValueStorage } from '../types/platform'
import type { Channel } from './channel'
import { parseRecord, type MaybeRecord } from './record'
import type { StorageQueue } from './storage-queue'

type OnNews = (stored: MaybeRecord, storedBefore: MaybeRecord) => void

interface WriteOptions {
  /** Asked once earlier calls are done. False leaves storage as it is. */
  isWanted?(): boolean
  onFailure?(): void
}

/** One storage key that holds a record, and that other tabs write too. */
export interface SharedKey {
  /** Calls `onNews` only if the stored text has changed. Until it does, memory wins: a write may have failed. */
  read(onNews: OnNews): Pending
  /** Writes what `getRecord` gives once earlier calls are done, or removes the key, and tells the other tabs. */
  write(getRecord: () => MaybeRecord, options?: WriteOptions): Pending
  /** What was last read or written. */
  lastStored(): MaybeRecord
  /** Whether that is this tab's own write. */
  wroteLast(): boolean
  /** Reads that are under way may bring something older than what this tab has just done, so they are made again. */
  repeatPendingReads(): void
}

interface Parts {
  storage: KeyValueStorage
  key: string
  queue: StorageQueue
  channel: Channel
}

export function createSharedKey({ storage, key, queue, channel }: Parts): SharedKey {
  let lastText: unknown = null
  let wroteLast = false
  let readRound = 0

  function read(onNews: OnNews): Pending {
    const round = readRound
    return queue.run({
      operation: 'read',
      call: () => storage.getItem(key),
      onDone(found) {
        const text = found || null
        if (text === lastText) return
        if (round !== readRound) {
          void read(onNews)
          return
        }
        const storedBefore = parseRecord(lastText)
        lastText = text
        wroteLast = false
        onNews(parseRecord(text), storedBefore)
      },
    })
  }

  function write(getRecord: () => MaybeRecord, { isWanted, onFailure }: WriteOptions = {}): Pending {
    let text: string | null | undefined
    return queue.run({
      operation: 'write',
      call() {
        if (isWanted?.() === false) return undefined
        const record = getRecord()
        text = record ? JSON.stringify(record) : null
        return text ? storage.setItem(key, text) : storage.removeItem(key)
      },
      onDone() {
        if (text === undefined) return
        lastText = text
        wroteLast = true
        channel.post()
      },
      onFailure,
    })
  }

  return {
    read,
    write,
    lastStored: () => parseRecord(lastText),
    wroteLast: () => wroteLast,
    repeatPendingReads() {
      readRound += 1
    },
  }
}
