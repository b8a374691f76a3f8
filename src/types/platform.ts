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

/** Header names may have any case, and the body may be text or already parsed. */
export interface PlatformReply {
  status: number
  headers: Record<string, unknown>
  body: unknown
}

/** 'online': the network is back. 'visible': the app is in front again. 'back': the user left the way to the login page. */
export type WakeUp = 'online' | 'visible' | 'back'

/** What tabs of one origin use to share a session. */
export interface Tabs {
  /** Calls `listener` when another tab posts on this key, or may have changed what is stored under it. */
  join(key: string, listener: (message?: string) => void): { post(message?: string): void; leave(): void }
  /**
   * Takes the lock if no tab holds it, and gives the function that frees it. Never waits, steals or rejects.
   * Where a dead tab's locks are not freed for it, they lapse after `leaseMs`.
   */
  tryLock(name: string, leaseMs: number): Promise<(() => void) | undefined>
}

/** The host that a session runs in: `browser()`, `uniApp()`, or your own. */
export interface Platform {
  storage: KeyValueStorage
  /** The bare transport for refresh and logout calls. Resolves on any HTTP status. */
  send?(request: PlatformRequest): Promise<PlatformReply>
  /** The current page with its query and hash: an absolute URL, or a path where the host has no origin. */
  currentUrl?(): string | undefined
  /** What the host resolves relative request URLs against. */
  baseUrl?(): string | undefined
  /** Opens the login page. A throw or a rejection lets the next refusal try again. */
  navigate?(url: string): unknown
  /** Gives the function that stops watching. */
  watch?(listener: (wakeUp: WakeUp) => void): () => void
  /** A value that lasts until the browser closes or the mini-program starts cold. `remember: false` rests on it. */
  runId?(): string
  /** Shows an error that one of the app's listeners threw. */
  report?(error: unknown): void
  tabs?: Tabs
}
