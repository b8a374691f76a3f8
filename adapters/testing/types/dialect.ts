import type { Authority, Tokens } from '../authority'
import type { State } from '../state'
import type { AccessFault, Endpoint, MockRequest, MockRoute, Outcome, TokenFault } from './server'
import type { Account, Defaults, Options, Settings } from './settings'

/** Everything that one server is made of. */
export interface World {
  settings: Settings
  dialect: Dialect
  state: State
  authority: Authority
}

/** A request, read. */
export interface Call extends Pick<MockRequest, 'method' | 'url' | 'path' | 'headers' | 'body'> {
  query: Record<string, string>
  /** The body's fields, under the encoding that its content type declares; the other is empty. */
  json: Record<string, unknown>
  form: Record<string, unknown>
  cookies: Record<string, string>
}

/** A reply before it is encoded, with what the log should say of it. */
export interface Answer {
  outcome: Outcome
  status?: number
  /** A null value leaves the header out. */
  headers?: Record<string, string | null>
  /** Sent as JSON, unless it is a Response. */
  body?: unknown
  /** An empty value removes the cookie. */
  cookies?: Record<string, string>
  user?: string
}

export interface Refusal {
  fault: TokenFault | AccessFault
  token?: string
  /** The permission, role, service or step-up that was wanted. */
  wanted?: string
  /** How long a ban has left. */
  remainingMs?: number
  route?: MockRoute
}

export interface Dialect {
  /** The options that it takes besides the common ones, each with its values where they are a fixed list. */
  options: Record<string, readonly string[] | undefined>
  defaults(options: Options): Defaults
  endpoints: Partial<Record<Endpoint, (call: Call, world: World) => Answer>>
  /** Endpoints that take any method. The others take POST alone. */
  anyMethod?: Endpoint[]
  /** A filter in front of every route. */
  screen?(call: Call, world: World): Answer | undefined
  /** Replaces the usual search for the access token, in the header and then the cookie. */
  findToken?(call: Call, world: World): string | undefined
  /** Replaces the usual new grant for each login. */
  open?(account: Account, world: World): Tokens
  loginBody(tokens: Tokens, world: World): unknown
  success(data: unknown, world: World): unknown
  refuse(refusal: Refusal, call: Call, world: World): Answer
}
