import { isAuthError } from '../../src/base/errors'
import type { Session } from '../../src/types/session'
import type { Client, Retry } from './tanstack'

/** One sign-in, or one time between two of them. Whatever enters the cache belongs to the present owner. */
export interface Owner {
  signInId: string | undefined
}

export interface Connection {
  client: Client
  session: Session
  owner: Owner
  /** False once undone. Queries and mutations keep their wrappers, which then change nothing. */
  isOpen: boolean
}

/** The session has refreshed and replayed already. Only a temporary failure or a used-up body is worth another try. */
const isFinal = (error: unknown): boolean =>
  isAuthError(error) && error.status !== 503 && error.code !== 'NOT_REPLAYABLE'

/** The app's `retry` option, less the retries that cannot help. */
export function withoutFutileRetries(connection: Connection, retry: Retry) {
  return (failures: number, error: unknown): boolean => {
    if (connection.isOpen && isFinal(error)) return false
    if (typeof retry === 'function') return retry(failures, error)
    return typeof retry === 'number' ? failures < retry : retry
  }
}
