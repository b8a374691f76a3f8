import type { Session, SessionState } from '../types/session'
import { reject } from './check-input'

/** What a server renders by default. It cannot see the browser's storage, so it claims neither state. */
export const LOADING: SessionState<never> = {
  status: 'loading',
  user: undefined,
  roles: [],
  permissions: [],
  expiresAt: undefined,
}

export function checkSession(session: Session, receiver: string): void {
  if (typeof session?.getState !== 'function') reject(`${receiver} needs the session that createSession() returned.`)
}
