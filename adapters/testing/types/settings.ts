import type { CommonOptions, DialectName, DialectOptions, MockUser } from './options'
import type { Endpoint } from './server'

export type Account = Required<MockUser> & { username: string }

export interface Defaults {
  header: string
  prefix: string
  accessTtlMs: number
  urls: Partial<Record<Endpoint, string>>
  rotation?: boolean
  jwt?: boolean
  /** Use resets a token's lifetime, once no more than this share of it remains. */
  slidesAt?: number
  /** A refresh kills the access tokens before it. */
  supersedes?: boolean
  /** Login sets a cookie with the token in it, whatever the `cookie` option. */
  alwaysCookie?: boolean
  /** What a passed step-up strengthens: the sign-in, or only the tokens issued after it. */
  stepUp?: 'grant' | 'token'
}

type EveryOption = DialectOptions['dualToken'] &
  DialectOptions['oauth2'] &
  DialectOptions['casGateway'] &
  DialectOptions['slidingToken'] &
  DialectOptions['saToken'] &
  DialectOptions['yudao']
export type Options = { dialect: DialectName } & CommonOptions & EveryOption
export type Settings = Options & Defaults & { accounts: Account[]; refreshTtlMs: number; clockOffsetMs: number }
