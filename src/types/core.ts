import type { Emitter } from 'mitt'
import type { ErrorDetails } from '../base/errors'
import type { Config } from '../session/options'
import type { SessionRecord } from '../store/record'
import type { Url } from '../base/url'
import type { Verdict } from './backend'
import type { LoginRequest, RequestEvent, SessionEvents } from './events'
import type { Tabs } from './platform'
import type { SessionState } from './session'

export type Events = { [Name in keyof SessionEvents]: SessionEvents[Name] } & { state: SessionState }

/** Undefined where the work is already done, as it always is with synchronous storage. Never rejects. */
export type Pending = Promise<void> | undefined

/** All that one session holds. The core's files are plain functions over it, and each keeps to its own fields. */
export interface Core extends Config {
  emit: Emitter<Events>['emit']
  /** Runs after each change of the record. `remote`: it was found in storage, not made here. */
  onChange(before: SessionRecord | undefined, remote?: boolean): void
  /** Runs after any change that the state, the expiry timer or a waiting request may depend on. */
  wake(): undefined
  /** Counts requests and closed prompts, which tells in what order they came. */
  tick: number

  // api-scope: each `apiUrl`, with a path that ends in a slash
  roots: Url[]

  // timers: what `dispose` must run
  cleanups: Set<() => void>
  isDisposed?: boolean

  // storage-lane
  lastCall?: Pending
  isStuck?: boolean

  // store
  record?: SessionRecord
  /** The record, unless its sign-in is over. */
  live?: SessionRecord
  /** When the latest known sign-in or sign-out began. The next must begin later, even if the clock was set back. */
  lastAt: number
  /** The text last known to be stored, by key. While that stands, memory wins: a write may have failed. */
  seen: Map<string, unknown>
  /** The sign-ins that this tab signed out of or saw replaced, and its own sign-out markers. */
  closedIds: Set<string>
  channel?: ReturnType<Tabs['join']>
  /** True once storage has been read. */
  isOpen?: boolean

  // cookie-marker
  marker?: SessionRecord
  /** A stand-in for the sign-in that the refresh cookie may hold, until a refresh tells. */
  inCookie?: SessionRecord

  // lifecycle
  era: Era
  /** After a sign-out or a revocation, signing in again is the user's to ask for. */
  isUnwanted?: boolean
  reauthenticatedAt?: number
  /** The tick at which `reauthenticate` last gave null. Requests from before do not prompt again. */
  declinedAt: number
  /** What the server said of the current token, so that later requests need not ask. */
  refusal?: Verdict

  // refresh-flight, backoff
  flight?: Flight
  pause?: Outage & { since: number; ms: number; stepMs: number }

  // login-redirect
  trip?: LoginRequest
  failedTrip?: Verdict

  // renewal
  savedAt?: number
  isSaveDue?: boolean

  // wake
  state: SessionState

  // queue: each entry asks the gate again for one request
  waiting: Set<() => void>
}

/** The time of one sign-in, or of none. A request belongs to the era that it started in. */
export interface Era {
  id?: string
  /** The era that `reauthenticate` began from this one, and that its guests may join. */
  heir?: Era
  /** The call to `reauthenticate` that is running, and the tick at which it started. */
  asking?: { since: number }
  /** The last step-up prompt for each requirement. */
  prompts: Map<string | undefined, Prompt>
  /** The last token that a refresh in this tab obtained. */
  renewed?: SessionRecord
  /** When each route refused a fresh token, and the token for which that holds. */
  stubborn: Map<string, number>
  stubbornFor?: SessionRecord
}

export interface Prompt {
  /** Undefined while the user is being asked. */
  passed?: boolean
  /** A tick. */
  closedAt: number
}

export interface Outage extends ErrorDetails {
  retryAfterMs?: number
}

export interface Flight {
  record: SessionRecord
  /** Whether the user may be prompted or sent to login if the session turns out to be dead. */
  mayPrompt?: boolean
  service?: string
  /** For a token that no refresh can help: the flight makes no call, and ends the sign-in if nothing newer turns up. */
  ending?: Verdict | 'expired'
  /** Set when the waiters have been released, while the call may still answer. */
  outage?: Outage
}

/** What the gate knows of one request. */
export interface Ticket {
  /** Its `id` is the tick at which the request started. */
  event: RequestEvent
  /** The request's whole URL. */
  service?: string
  isOptional?: boolean
  era: Era
  /** Somebody was signed in when it started. */
  isOwned?: boolean
  /** What it carries, or last carried. Undefined for a guest. */
  record?: SessionRecord
  /** Its last refusal, and the transport's reply that held it. */
  verdict?: Verdict
  response?: unknown
  hasWaited?: boolean
  /** Its limited wait for `reauthenticate` is over. */
  isOverdue?: boolean
  /** The token from the refresh that it waited for. */
  fresh?: SessionRecord
  prompt?: Prompt
}
