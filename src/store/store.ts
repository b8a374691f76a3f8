// The record: held in memory, written through to storage, and kept in step with other tabs.
import { reconcile } from './reconcile'
import { bareRecord, beganAt, idOf, parseRecord, type SessionRecord } from './record'
import { isForgotten, isOver } from './stamps'
import { callStorage } from './storage-lane'
import type { Core, Pending } from '../types/core'
import type { KeyValueStorage } from '../types/platform'
import { merge } from '../base/values'

/** Calls `onNews` if the stored text is not the one last seen. */
export function readKey(core: Core, storage: KeyValueStorage, key: string, onNews: (text: unknown) => void): Pending {
  const { era } = core
  return callStorage(
    core,
    'read',
    () => storage.getItem(key),
    (found) => {
      const text = found || null
      if (text === (core.seen.get(key) || null)) return
      // A sign-in or sign-out came while this was being read, and is newer.
      if (era !== core.era) return void readKey(core, storage, key, onNews)
      core.seen.set(key, text)
      onNews(text)
    },
  )
}

/** Writes the record that stands when its turn comes, or removes the key, and tells the other tabs. */
export function writeKey(
  core: Core,
  storage: KeyValueStorage,
  key: string,
  record: () => SessionRecord | undefined,
  onFailure?: () => void,
): Pending {
  let text: string | null
  const write = (): unknown => {
    text = JSON.stringify(record()) || null
    return text ? storage.setItem(key, text) : storage.removeItem(key)
  }
  const onDone = (): void => {
    core.seen.set(key, text)
    if (core.channel) core.channel.post()
  }
  return callStorage(core, 'write', write, onDone, onFailure)
}

const storedRecord = (core: Core): SessionRecord | undefined => parseRecord(core.seen.get(core.storageKey))

/** The next launch must open neither a sign-in that is over nor a spent token. New tokens fit where the old ones did. */
function fallbackRecord(core: Core): SessionRecord | undefined {
  const { id, profile = {}, rev = 0 } = storedRecord(core) || {}
  return core.live && core.live.id === id ? merge(core.live, { profile, rev }) : undefined
}

export const save = (core: Core): Pending =>
  writeKey(
    core,
    core.storage,
    core.storageKey,
    () => core.record,
    () => {
      const { record, channel } = core
      if (!record) return
      // Other tabs would go on to spend a spent refresh token, so they get the record by hand.
      if (channel) channel.post(JSON.stringify(record))
      const stale = storedRecord(core)
      if (stale && (stale.id !== idOf(core.live) || stale.gen !== record.gen)) {
        void writeKey(core, core.storage, core.storageKey, () => fallbackRecord(core))
      }
    },
  )

/** Changes the record in memory. With `isToSave` it is written first, as a listener may leave the page. */
export function hold(core: Core, next: SessionRecord | undefined, remote?: boolean, isToSave?: boolean): Pending {
  const { record, live: before } = core
  // A tab that finds storage cleared cannot tell why, so it removes nothing that turns up: it might hit the next sign-in.
  if (record && !next && remote) core.closedIds.clear()
  else if (record && record.id !== idOf(next)) core.closedIds.add(record.id)
  core.lastAt = Math.max(core.lastAt, beganAt(next))
  core.record = next
  core.live = next && !next.ended ? next : undefined
  const saving = isToSave ? save(core) : undefined
  core.onChange(before, remote)
  return saving
}

/** A change made in this tab. Undefined removes the record. */
export const commit = (core: Core, next: SessionRecord | undefined): Pending => hold(core, next, false, true)

/** Takes in what storage holds now. */
export const syncRecord = (core: Core): Pending =>
  readKey(core, core.storage, core.storageKey, (text) => {
    const stored = parseRecord(text, core.backend.cookie !== 'session')
    const isStale = stored && !stored.ended && !core.isOpen && (isForgotten(core, stored) || isOver(core, stored))
    const next = isStale ? bareRecord(stored, 'expired') : reconcile(core, stored)
    void hold(core, next, true, next !== stored)
  })
