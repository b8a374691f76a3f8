import type { RequestHandler } from 'msw'

/** The routes that a dialect serves itself. */
export type Endpoint = 'login' | 'refresh' | 'logout' | 'code' | 'stepUp'

/** Why a token was not accepted. */
export type TokenFault =
  | 'missing'
  | 'wrongPrefix'
  | 'invalid'
  | 'expired'
  | 'superseded'
  | 'idle'
  | 'revoked'
  | 'kicked'
  | 'replaced'
  | 'reused'
/** Why a live token was not enough. */
export type AccessFault = 'permission' | 'role' | 'banned' | 'stepUp'
export type Outcome =
  TokenFault | AccessFault | 'pending' | 'ok' | 'badLogin' | 'badRequest' | 'tenant' | 'offline' | 'failed'

export interface MockRequest {
  kind: Endpoint | 'api'
  method: string
  url: string
  /** Under apiUrl, with no query. */
  path: string
  /** Names are lower case. */
  headers: Record<string, string>
  /** JSON and forms are parsed, with each file as `{ name, type, size, text }`. Anything else is text. */
  body: unknown
  /** The name of the user that it ran as. */
  user: string | undefined
  outcome: Outcome
  /** Undefined where no reply was sent. */
  status: number | undefined
}

export interface MockRoute {
  /** 'optional' serves guests but refuses a bad token, and 'public' refuses nothing. Default 'required'. */
  access?: 'required' | 'optional' | 'public'
  permission?: string
  role?: string
  /** The service that this route belongs to, for `ban`. */
  service?: string
  /** A Sa-Token second-level service, or an `acr_values` for oauth2. */
  stepUp?: string
  /** Gives the data for the dialect's success reply, or a whole Response. Default: the user and an echo. */
  reply?(request: MockRequest): unknown
}

/** A kind of request, or one path under apiUrl. */
export type Target = Endpoint | 'api' | `/${string}`

/**
 * 'offline' never reaches the server, 'lostReply' is acted on but never answered, and 'portal' is a captive portal's
 * HTML with status 200. A string `body` is sent as HTML, any other as JSON.
 */
export type MockFailure =
  'offline' | 'lostReply' | 'portal' | { status: number; headers?: Record<string, string>; body?: unknown }

export interface Gate {
  /** Resolves once a request is waiting at the gate. */
  arrived: Promise<void>
  release(): void
}

/** A control with no `username` applies to every user; `login` and `passStepUp` take the first. */
export interface MockServer {
  /** For msw's `setupServer` and `setupWorker`. */
  readonly handlers: RequestHandler[]
  /** The same server with no interception. It does not follow redirects. */
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>
  /** The absolute URLs of the dialect's own routes. */
  readonly urls: Readonly<Partial<Record<Endpoint, string>>>

  /** What this instance was sent, in order of arrival. */
  readonly requests: readonly MockRequest[]
  /** How many of `requests` are refresh calls, whatever their outcome. */
  readonly refreshes: number
  /** How many of those brought a refresh token that was already spent. */
  readonly reuses: number

  /** Logs in without HTTP, and gives the login reply's body. */
  login(username?: string): unknown
  /** Expires the access tokens issued so far. */
  expire(username?: string): void
  /** These three end the grants issued so far, each with its own refusal where the dialect has one. */
  revoke(username?: string): void
  kick(username?: string): void
  replaceDevice(username?: string): void
  /** Bars the routes of a `service` for ten minutes. */
  ban(service: string, username?: string): void
  /** Passes a second factor for two minutes. For oauth2 it gives a token reply, as the old token stays too weak. */
  passStepUp(requirement: string, username?: string): unknown

  /** Adds a route until `reset`. The path may start with a method, and end in `*`. */
  route(path: string, route: MockRoute): void
  /** Makes the next `times` requests (default 1, or Infinity) wait before the server acts. 0 times cancels. */
  delay(target: Target, ms: number, times?: number): void
  /** Makes the next `times` requests (default 1, or Infinity) fail. 0 times cancels. */
  fail(target: Target, failure: MockFailure, times?: number): void
  /** Holds requests until `release`: before the server acts on them, or at 'reply' after it has. */
  hold(target: Target, at?: 'request' | 'reply'): Gate
  /** While true, every new request fails as a network error. */
  offline: boolean
  /** Forgets every token, switch, added route and logged request, and opens every gate. */
  reset(): void
}
