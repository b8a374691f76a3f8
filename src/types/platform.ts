/** Web Storage's shape, synchronous or not: localStorage, localforage and AsyncStorage fit as they are. */
export interface KeyValueStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>
  setItem(key: string, value: string): unknown
  removeItem(key: string): unknown
}

export interface PlatformRequest {
  url: string
  method: string
  headers: Record<string, string>
  body: string | undefined
  withCredentials: boolean
}

/** What is at stake in a refresh or a logout call. */
export interface CallContext {
  /** The refresh token that the call may carry. Such a call should follow no redirect to another origin. */
  refreshToken?: string
  /** Set on the calls of a refresh, whose replies must not be lost. A page that repeats a call gives it the same name. */
  refresh?: { storageKey: string; name: string }
}

/** Header names may have any case, and the body may be text or already parsed. */
export interface PlatformReply {
  status: number
  headers: Record<string, unknown>
  body: unknown
  /** For a reply that was kept from an earlier call of the same name: how long ago it came. */
  ageMs?: number
}

/** 'online': the network is back. 'visible': the app is in front again. 'back': the user left the way to the login page. */
export type WakeUp = 'online' | 'visible' | 'back'

/** What tabs of one origin use to share a session. */
export interface Tabs {
  /** Calls `listener` when another tab posts on this key, or may have changed what is stored under it. */
  join(key: string, listener: (message?: string) => void): { post(message?: string): void; leave(): void }
  /**
   * Takes the lock if no tab holds it, and gives the function that frees it. Never waits, steals or rejects.
   * If freeing takes time, that function should give a promise of it.
   * Where a dead tab's locks are not freed for it, they lapse after `leaseMs`.
   */
  tryLock(name: string, leaseMs: number): Promise<(() => void) | undefined>
}

/** The host that a session runs in: `browser()`, `uniApp()`, or your own. */
export interface Platform {
  storage: KeyValueStorage
  /** The bare transport for refresh and logout calls. Resolves on any HTTP status. A wrapper passes both arguments on. */
  send?(request: PlatformRequest, context?: CallContext): Promise<PlatformReply>
  /** For a platform that keeps replies to refresh calls: those whose names start with `prefix` are no longer needed. */
  forgetReplies?(storageKey: string, prefix: string): void
  /** The current page with its query and hash: an absolute URL, or a path where the host has no origin. */
  currentUrl?(): string | undefined
  /** What the host resolves relative request URLs against. */
  baseUrl?(): string | undefined
  /**
   * Opens the login page. A throw or a rejection lets the next refusal try again. An error with `isDropped: true` says
   * that the host never answered, and the session then asks again by itself, three times at most.
   */
  navigate?(url: string): unknown
  /** Whether the page has begun to unload. */
  isLeaving?(): boolean
  /** Gives the function that stops watching. */
  watch?(listener: (wakeUp: WakeUp) => void): () => void
  /**
   * A value that lasts until the browser closes or the mini-program starts cold. `remember: false` rests on it.
   * Empty where the host cannot tell, and leaves that to the other tabs.
   */
  runId?(): string
  /** Shows an error that one of the app's listeners threw. */
  report?(error: unknown): void
  tabs?: Tabs
}
