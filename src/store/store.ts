import { whenDone, type Pending } from '../base/pending'
import { createSignal, type Subscribe } from '../base/signal'
import { isRecent } from '../base/timers'
import { withBareToken } from '../http/token-prefix'
import type { Backend } from '../types/backend'
import type { KeyValueStorage, Platform } from '../types/platform'
import { createChannel, type Channel } from './channel'
import { createCookieMarker, MARKER_SUFFIX, type CookieMarker } from './cookie-marker'
import type { Expiry } from './expiry'
import { createHeldRecord, type HeldRecord } from './held-record'
import { createReconciler, type Reconciler } from './reconciler'
import { endedRecord, isSameToken, parseRecord, type MaybeRecord } from './record'
import { createSharedKey } from './shared-key'
import type { StorageQueue } from './storage-queue'

export interface RecordChange {
  kind: 'record'
  record: MaybeRecord
  live: MaybeRecord
  liveBefore: MaybeRecord
  /** Another tab made the change. */
  remote: boolean
  isNewSignIn: boolean
  /** The token is another, or has come or gone. */
  isNewToken: boolean
  /** It only tells who was signed in all along, from storage at launch or from the cookie. */
  isDiscovery: boolean
}

/** 'marker': another tab has set or ended the HttpOnly cookie. 'opened': storage has been read for the first time. */
export type StoreChange = RecordChange | { kind: 'marker' } | { kind: 'opened' }

/** The session's record, kept in step with storage and with the other tabs. */
export interface Store extends Pick<HeldRecord, 'record' | 'live' | 'commit' | 'stage' | 'save' | 'isContested'> {
  marker: Pick<CookieMarker, 'current' | 'now' | 'write' | 'rivals' | 'restorable' | 'reopen' | 'dropRestorable'>
  nextStartTime: Reconciler['nextStartTime']
  noteUnstored: Reconciler['noteUnstored']
  /** Reads storage for the first time. */
  open(): Pending
  isOpen(): boolean
  /** Takes in what other tabs have written. */
  sync(): Pending
  /** For when the user changes: what a read under way finds is older than that. */
  repeatPendingReads(): void
  subscribe: Subscribe<StoreChange>
  /** News between tabs that is not about the record. */
  channel: Pick<Channel, 'post' | 'subscribe'>
  /** Stops listening to other tabs. */
  close(): void
}

interface Parts {
  platform: Pick<Platform, 'storage' | 'tabs'>
  backend: Pick<Backend, 'authorize' | 'cookie' | 'refresh'>
  storage: KeyValueStorage
  storageKey: string
  queue: StorageQueue
  expiry: Expiry
}

/** Longer than a read takes, unless its page was frozen meanwhile. */
const STALE_READ_MS = 5000

export function createStore({ platform, backend, storage, storageKey, queue, expiry }: Parts): Store {
  const markerName = storageKey + MARKER_SUFFIX
  const channel = createChannel({ tabs: platform.tabs, storageKey, otherKeys: backend.cookie ? [markerName] : [] })
  const recordKey = createSharedKey({ storage, key: storageKey, queue, channel })
  const markerKey = createSharedKey({ storage: platform.storage, key: markerName, queue, channel })
  const reconciler = createReconciler(expiry)
  const held = createHeldRecord({ key: recordKey, queue, channel, reconciler })
  const marker = createCookieMarker({ backend, key: markerKey, held, reconciler, expiry })
  const changes = createSignal<StoreChange>()
  let isOpen = false

  function onStoredRecord(found: MaybeRecord, storedBefore: MaybeRecord): void {
    const isUsable = found?.ended || found?.accessToken || backend.cookie === 'session'
    // An earlier release stored a token with its prefix, if it came with one.
    const stored = found && isUsable ? withBareToken(found, backend) : undefined
    const hasLapsed = !isOpen && stored && !stored.ended && (expiry.isForgotten(stored) || expiry.isOver(stored))
    const next = hasLapsed ? endedRecord(stored, 'expired') : reconciler.choose(held.record(), stored, storedBefore)
    // Writing a sign-out might hit the next sign-in, so only a tab that has closed this one risks it.
    const isSignOut = !next || next.ended === 'signOut'
    const mayWrite = !isSignOut || (!!stored && reconciler.hasClosed(stored))
    held.adopt(next, { writeBack: next !== stored && mayWrite })
  }

  function onStoredMarker(): void {
    if (!isOpen) return
    marker.follow({ isLaunch: false })
    changes.notify({ kind: 'marker' })
  }

  const readBoth = (): Pending => whenDone(recordKey.read(onStoredRecord), () => marker.read(onStoredMarker))

  /** A page that was frozen gets the answer from before that, and other tabs may have written much since. */
  function sync(): Pending {
    const startedAt = Date.now()
    return whenDone(readBoth(), () => (isRecent(startedAt, STALE_READ_MS) ? undefined : readBoth()))
  }

  function open(): Pending {
    // The marker is read first too, or a storage that hangs would hide that the user has signed out.
    return whenDone(whenDone(marker.read(onStoredMarker), readBoth), () => {
      marker.follow({ isLaunch: true })
      isOpen = true
      changes.notify({ kind: 'opened' })
    })
  }

  // A tab that has signed out, or could not write its record, sends the record as the message.
  channel.subscribe((message) => {
    const sent = parseRecord(message)
    if (sent) {
      reconciler.noteUnstored(sent)
      marker.noteSent(sent)
    }
    void whenDone(sync(), () => {
      const mine = held.record()
      if (!sent || sent.id !== mine?.id) return
      const mayHaveUndoneIt = sent.ended === 'signOut' && !mine.ended && recordKey.wroteLast()
      // A tie goes to what storage has, as it will in the tab that sent the message.
      held.adopt(reconciler.choose(sent, mine), { writeBack: mayHaveUndoneIt })
    })
  })

  held.subscribe(({ liveBefore, remote }) => {
    const live = held.live()
    const isNewSignIn = !!live && live.id !== liveBefore?.id
    const isNewToken = !isSameToken(liveBefore, live)
    const isDiscovery = !isOpen || (!liveBefore && !!marker.restorable())
    if (isNewSignIn) marker.dropRestorable()
    changes.notify({
      kind: 'record',
      record: held.record(),
      live,
      liveBefore,
      remote,
      isNewSignIn,
      isNewToken,
      isDiscovery,
    })
  })

  return {
    record: held.record,
    live: held.live,
    commit: held.commit,
    stage: held.stage,
    save: held.save,
    isContested: held.isContested,
    marker,
    nextStartTime: reconciler.nextStartTime,
    noteUnstored: reconciler.noteUnstored,
    open,
    isOpen: () => isOpen,
    sync,
    repeatPendingReads() {
      recordKey.repeatPendingReads()
      markerKey.repeatPendingReads()
    },
    subscribe: changes.subscribe,
    channel,
    close: channel.leave,
  }
}
