import type { Context } from './context'
import { reconcile } from './reconcile'
import { isLive, parseRecord, type SessionRecord } from './record'
import { createLane, type Pending } from './storage-lane'
import type { KeyValueStorage } from './types/platform'

type Watcher = (before: SessionRecord | undefined, remote: boolean) => void

/** One record: held in memory, written through to storage, and kept in step with other tabs. */
export interface Store {
  get(): SessionRecord | undefined
  /** The record, unless its sign-in is over. */
  live(): SessionRecord | undefined
  /** Changes the record and writes it. Undefined removes it. */
  set(next: SessionRecord | undefined): Pending
  /** Changes the record in memory alone. */
  hold(next: SessionRecord | undefined, remote?: boolean): void
  save(): Pending
  /** Takes in what storage holds now. */
  sync(): Pending
  watch(watcher: Watcher): void
  dispose(): void
}

export function createStore(context: Context, storage: KeyValueStorage, key: string, needsToken: boolean): Store {
  const watchers: Watcher[] = []
  const closedIds = new Set<string>()
  let record: SessionRecord | undefined
  /** The text last known to be stored. While that stands, memory wins: a write may have failed. */
  let seen: unknown = null
  /** Counts this tab's sign-ins and sign-outs. A read that began before one is out of date. */
  let switches = 0

  const lane = createLane(context, () => record)
  const channel = context.platform.tabs?.join(key, (message) => {
    const handed = parseRecord(message, needsToken)
    if (handed && handed.id === record?.id) hold(reconcile(record, handed, closedIds, context.backend), true)
    else void sync()
  })

  function hold(next: SessionRecord | undefined, remote = false): void {
    const before = record
    record = next
    watchers.forEach((watcher) => watcher(before, remote))
  }

  function write(text: () => string | null, onFailure?: () => void): Pending {
    let written: string | null
    return lane(
      'write',
      () => {
        written = text()
        return written ? storage.setItem(key, written) : storage.removeItem(key)
      },
      () => {
        seen = written
        channel?.post()
      },
      onFailure,
    )
  }

  const save = (): Pending =>
    write(
      () => (record ? JSON.stringify(record) : null),
      () => {
        if (!record) return
        // Other tabs would go on to spend a spent refresh token, so they get the record by hand.
        channel?.post(JSON.stringify(record))
        // The next launch must not open a sign-in that is over, least of all another user's.
        const stale = parseRecord(seen, needsToken)
        if (isLive(stale) && (stale.id !== record.id || record.ended)) void write(() => null)
      },
    )

  function sync(): Pending {
    const switchesAtStart = switches
    return lane(
      'read',
      () => storage.getItem(key),
      (text = null) => {
        if (text === seen) return
        seen = text
        if (switches !== switchesAtStart) return
        const stored = parseRecord(text, needsToken)
        const next = reconcile(record, stored, closedIds, context.backend)
        hold(next, true)
        if (next !== stored) void save()
      },
    )
  }

  return {
    get: () => record,
    live: () => (isLive(record) ? record : undefined),
    set(next) {
      const before = record
      if (!next || next.id !== before?.id) {
        switches++
        if (before) closedIds.add(before.id)
      }
      record = next
      // Storage first: a listener may leave the page.
      const saving = save()
      watchers.forEach((watcher) => watcher(before, false))
      return saving
    },
    hold,
    save,
    sync,
    watch: (watcher) => watchers.push(watcher),
    dispose: () => channel?.leave(),
  }
}
