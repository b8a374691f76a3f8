import type { Endpoint, MockRequest, MockRoute } from './server'

export interface MockUser {
  /** Default: '1' for the first user, '2' for the second, and so on. */
  id?: string
  /** Default: the user's name. */
  password?: string
  /** For slidingToken's login by code. Default: 13800000001 for the first user, and so on. */
  phone?: string
  roles?: string[]
  /** `*` stands for any run of characters. */
  permissions?: string[]
  /** For yudao. Default 1. */
  tenantId?: string | number
}

/** Synchronous. With `length` and `key`, `reset` also removes what other tabs and earlier loads wrote. */
export interface MockStorage {
  getItem(key: string): string | null | undefined
  setItem(key: string, value: string): unknown
  removeItem(key: string): unknown
  readonly length?: number
  key?(index: number): string | null
}

export interface CommonOptions {
  /** The server answers every URL under this one. It may be relative in a browser. */
  apiUrl: string
  /** By name. The first is the default user. Default: `admin`, who may do anything, and `viewer`. */
  users?: Record<string, MockUser>
  /** By path under apiUrl. These outlive `reset`. */
  routes?: Record<string, MockRoute>
  /** Moves the dialect's own routes, to paths under apiUrl or to absolute URLs. */
  urls?: Partial<Record<Endpoint, string>>
  /** Default: the dialect's. Infinity is no limit. */
  accessTtlMs?: number
  /** The header that carries the access token, and the word before the token. Default: the dialect's. */
  header?: string
  prefix?: string
  /** Whether tokens are JWTs. Default: true for oauth2 and casGateway. */
  jwt?: boolean
  /** Keeps the refresh token, or with 'session' every token, in HttpOnly cookies and out of reply bodies. */
  cookie?: 'refresh' | 'session'
  /** A reply header that brings a new token, once the old one is `renewAfterMs` old (default: half its lifetime). */
  renewalHeader?: string
  renewAfterMs?: number
  /** How far the server's clock is ahead of the device's, in the absolute times that it sends. Default 0. */
  clockOffsetMs?: number
  /**
   * Keeps the state through a reload, under keys that start with `tokenlatch-mock:`. Tabs share it if they have the same
   * dialect and apiUrl. Default: memory.
   */
  storage?: MockStorage
  /** Runs when a request has its outcome. */
  onRequest?(request: MockRequest): void
}

export interface RefreshOptions {
  /** Default 7 days. Infinity is no limit. */
  refreshTtlMs?: number
  /** Each refresh spends its token, and a second use revokes the grant. Default: true, but false for yudao. */
  rotation?: boolean
}

export interface DialectOptions {
  bearer: RefreshOptions
  dualToken: RefreshOptions & {
    /** Sends refusals inside HTTP 200. Default false. */
    envelope?: boolean
  }
  oauth2: RefreshOptions & {
    /** The only client accepted. Default: any, though one must be named. */
    clientId?: string
  }
  casGateway: RefreshOptions & {
    /** The CAS login page, which gets `?service=`, or a function that gives the whole URL. Default '/cas/login'. */
    loginUrl?: string | ((service: string) => string)
  }
  slidingToken: {
    /**
     * Whose replies to imitate. Default 'hmdp'.
     * - 'hmdp': a login gives `{ success, data: token }`, and a bad token gets a 401 with no body.
     * - 'profile': `data` is `{ token, id, username, roles, permissions }`, and the 401 has a body.
     * - 'ruoyi': a login gives `{ code: 200, token }`, to be sent after `Bearer`. A bad token gets HTTP 200 with
     *   `code: 401`. Only a use in the last two thirds of the lifetime moves the expiry.
     */
    style?: 'hmdp' | 'profile' | 'ruoyi'
  }
  saToken: {
    /**
     * From '1.24' to '1.46', the default. It sets the wording of errors. Up to 1.40, a user's logins share one token.
     * A bad token can look like a missing permission in 1.27 to 1.36, and like a missing step-up in 1.32 to 1.37.
     */
    version?: string
    /**
     * How the app wraps Sa-Token's exceptions. Default 'plain'.
     * - 'plain', 'reworded': code 500, with the library's message or the demo app's.
     * - 'byType': code 401, 403 or 500.
     * - 'ownCode': Sa-Token's own code, such as 11011. It needs version 1.33 or later.
     * - 'text': `text/plain`, with the Java class name in `message`.
     */
    errors?: 'plain' | 'reworded' | 'byType' | 'ownCode' | 'text'
    /** The `data` of a login reply. Default 'tokenInfo'. */
    loginReply?: 'tokenInfo' | 'tokenHead' | 'bare'
    /** Freezes a token that goes unused for this long. Default: no limit. */
    idleMs?: number
  }
  yudao: RefreshOptions & {
    /** By id. Default: the users' tenants, all active. */
    tenants?: Record<string, 'active' | 'disabled' | 'expired'>
  }
}

export type DialectName = keyof DialectOptions

export type MockServerOptions = {
  [Name in DialectName]: { dialect: Name } & CommonOptions & DialectOptions[Name]
}[DialectName]
