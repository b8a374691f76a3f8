import type { WithDefaults } from '../base/check-options'
import type { Events } from '../base/events'
import type { Reach } from '../base/internals'
import type { Sequence, Timers } from '../base/timers'
import type { SessionOptions } from '../types/session'
import type { FullBackend } from './backend'
import type { ApiScope } from './scope'

export type Options = WithDefaults<SessionOptions, 'loginUrl' | 'onLoginRequired' | 'reauthenticate'>

/** The options, checked and with their defaults. */
export interface Config extends Omit<Options, 'apiUrl' | 'loginUrl'> {
  apiUrls: [string, ...string[]]
  loginUrl(): string | undefined
  /** The app has named the key, so it knows who shares it. */
  hasOwnStorageKey: boolean
  backend: FullBackend
}

/**
 * What every part of a session is handed. Each part's file exports a wider type, such as `WithStore`, which adds that
 * part. So a function's first parameter says how far up the session it can see.
 */
export interface Context extends Config {
  timers: Timers
  events: Events
  sequence: Sequence
  scope: ApiScope
  connected: Reach['connected']
}
