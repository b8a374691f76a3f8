// What the core tells adapters of the same package. None of it is public.
import type { Verdict } from '../types/backend'
import type { RequestEvent, SessionEvents } from '../types/events'
import type { AuthMode } from '../types/exchange'
import type { Url } from './url'

// For `logSession`

/** Why a request gets no token and no handling. */
export type Bypass = 'outsideApi' | 'ownHeader' | 'authMode' | 'publicPath'

/** What the session went by when it judged a reply. */
export type Basis = 'classifier' | 'statusAlone' | 'loginPage' | 'foreign' | 'attachMode'

/** One step of a request. With 'tokens', only the circumstances are news. */
export type Step =
  | { kind: 'tokens' }
  | { kind: 'bypassed'; why: Bypass; method: string | undefined; url: Url | undefined; apiUrls: readonly string[] }
  | {
      kind: 'sent'
      request: RequestEvent
      method: string | undefined
      mode: AuthMode
      isGuest: boolean
      /** Undefined where a cookie is all that it carries. */
      tokenHeaders: readonly string[] | undefined
    }
  | {
      kind: 'answered'
      request: RequestEvent
      status: number
      basis: Basis
      body?: unknown
      verdict?: Verdict
    }
  | { kind: 'failed'; request: RequestEvent; error: unknown }

/** The session's state at a step. */
export interface Circumstances {
  /** So that the log can keep them out of its lines. Undefined if nobody is signed in. */
  tokens: { accessToken?: string; refreshToken?: string; logoutHint?: string } | undefined
  /** Why the last sign-in is over, if it is. */
  ended: SessionEvents['signedOut']['why'] | undefined
  hasRefreshCall: boolean
  canRefresh: boolean
}

export type Trace = Step & Circumstances

/** Gives the function that stops the listener. */
export type ListenToTrace = (listener: (trace: Trace) => void) => () => void

/** The key of a session's `ListenToTrace`. Copies of the package share it. */
export const traceKey = (): symbol => Symbol.for('tokenlatch.trace')

// For route guards, and the adapters of a client that several sessions share

export interface Reach {
  isDisposed(): boolean
  /** Whether a URL is under one of its `apiUrl`s. */
  covers(url: string): boolean
  /** A page's URL as the session writes it for a return address. */
  asService(url: string): string
  /** The platform's URL, which a router in memory does not change. */
  pageUrl(): string | undefined
  /** What tells the signed-in user from others. */
  who(): { userId?: string; username?: string }
  /** Resolves when the app's last `signIn` or `signOut` has settled. */
  lastCall(): Promise<void>
  /** Holds the router that the session navigates by, while one is connected. */
  connected: { router?: RouterLink }
}

/** An app's router, in place of the platform's navigation. */
export interface RouterLink {
  currentUrl(): string
  /** The page that the router is on the way to, or else the current one. */
  nextUrl(): string
  /** Where the user should return after a login that starts now. */
  returnUrl(): string
  /** Undefined if the router has no such page. */
  open(url: string): Promise<void> | undefined
  /** Whether a refusal must not send the user to login now. */
  holdsPrompt(): boolean
}

/** The key of a session's `Reach`. Copies of the package share it. */
export const reachKey = (): symbol => Symbol.for('tokenlatch.reach')

/** An app's test double has none. */
export const reachOf = (session: object): Reach | undefined => Reflect.get(session, reachKey())

export const isDisposed = (session: object): boolean => !!reachOf(session)?.isDisposed()

// For a platform or a `reauthenticate` hook that takes part in the session

/** The key of a function that each session calls once with its parts, before it reads storage. */
export const attachKey = (): symbol => Symbol.for('tokenlatch.attach')

export const attach = <Link>(guest: object | undefined, parts: object): Link | undefined =>
  guest && Reflect.get(guest, attachKey())?.(parts)

/** What a platform's function gives. */
export interface PlatformLink {
  /** In place of the app's. */
  storageKey: string
  /** Whether the user must not be sent to login now, for a refusal or at the app's wish. */
  holdsPrompt(cause: 'refusal' | 'app'): boolean
}

/** What a hook's function gives. Each call of the hook gets it back, as `link`. */
export interface HookLink {
  atLaunch: boolean
  mayRunUnasked(): boolean
}
