import { whenDone, type Pending } from '../base/pending'
import { createSignal, type Subscribe } from '../base/signal'
import { isRecent } from '../base/timers'
import type { Channel } from './channel'
import type { Reconciler } from './reconciler'
import { endedRecord, type MaybeRecord, type SessionRecord } from './record'
import type { SharedKey } from './shared-key'
import type { StorageQueue } from './storage-queue'

/** The record in this tab's memory, which is written through to storage. */
export interface HeldRecord {
  record(): MaybeRecord
  /** The record, unless its sign-in is over. */
  live(): MaybeRecord
  /** Makes a change of this tab's own, and stores it. Undefined removes the record. */
  commit(next: MaybeRecord): Pending
  /** The same, in memory alone until the next `save`. */
  stage(next: MaybeRecord): void
  /** Takes in another tab's change. */
  adopt(next: MaybeRecord, options: { writeBack: boolean }): void
  /** Whether it has just written over another tab's record. That may hide a newer one, until its tab puts it right. */
  isContested(): boolean
  save(): Pending
  subscribe: Subscribe<{ liveBefore: MaybeRecord; remote: boolean }>
}

interface Parts {
  key: SharedKey
  queue: StorageQueue
  channel: Channel
  reconciler: Reconciler
}

/** Time for a write to reach another tab, and for that tab's to come back. */
const CONTESTED_MS = 2500

export function createHeldRecord({ key, queue, channel, reconciler }: Parts): HeldRecord {
  const changes = createSignal<{ liveBefore: MaybeRecord; remote: boolean }>()
  let record: MaybeRecord
  let wroteBackAt: number | undefined
  /** Another tab has ended or replaced the sign-in that the waiting writes were for. They might hit the next one. */
  let areWritesOutdated = false

  const live = (): MaybeRecord => (record?.ended ? undefined : record)

  /** New tokens with the stored profile fit where the old ones did. Any other stored sign-in is removed. */
  function fallbackRecord(): MaybeRecord {
    const current = live()
    const stored = key.lastStored()
    if (!current || current.id !== stored?.id) return undefined
    return { ...current, profile: stored.profile ?? {}, rev: stored.rev ?? 0 }
  }

  const announceEndOf = (over: SessionRecord): void => channel.post(JSON.stringify(endedRecord(over, 'signOut')))

  /** Storage still shows a sign-in that is over, so the tabs that have it are told by message. */
  function onRemoveFailure(): void {
    const stored = key.lastStored()
    if (stored && stored.id !== record?.id) announceEndOf(stored)
  }

  /** The next launch must open neither a sign-in that is over nor a spent token. */
  function isStoredMisleading(): boolean {
    const stored = key.lastStored()
    const tellsOfTheEnd = stored?.ended && record?.ended && stored.id === record.id
    return !!stored && !tellsOfTheEnd && (stored.id !== live()?.id || stored.gen !== record?.gen)
  }

  function onWriteFailure(): void {
    if (!record) return onRemoveFailure()
    // Other tabs would go on to spend a spent refresh token, so they get the record by message.
    channel.post(JSON.stringify(record))
    // It asks again when its turn comes, as a write that was waiting may have succeeded.
    if (isStoredMisleading())
      void key.write(fallbackRecord, { isWanted: isStoredMisleading, onFailure: onRemoveFailure })
  }

  function save(): Pending {
    areWritesOutdated = false
    return key.write(() => record, { isWanted: () => !areWritesOutdated, onFailure: onWriteFailure })
  }

  function replace(next: MaybeRecord, { remote, write }: { remote: boolean; write: boolean }): Pending {
    const liveBefore = live()
    reconciler.noteRecord({ before: record, after: next, remote })
    queue.hideTokensOf(next)
    record = next
    // The write comes first, as one of the app's listeners may leave the page.
    const saving = write ? save() : undefined
    changes.notify({ liveBefore, remote })
    return saving
  }

  return {
    record: () => record,
    live,
    commit(next) {
      const signedOut = next ? undefined : live()
      const saving = replace(next, { remote: false, write: true })
      // Another tab may write over the removal before it has seen it, and this one not stay to put that right.
      if (signedOut) void whenDone(saving, () => announceEndOf(signedOut))
      return saving
    },
    stage: (next) => void replace(next, { remote: false, write: false }),
    adopt(next, { writeBack }) {
      if (writeBack) wroteBackAt = Date.now()
      else if (next?.id !== record?.id || next?.ended !== record?.ended) areWritesOutdated = true
      void replace(next, { remote: true, write: writeBack })
    },
    isContested: () => isRecent(wroteBackAt, CONTESTED_MS),
    save,
    subscribe: changes.subscribe,
  }
}
