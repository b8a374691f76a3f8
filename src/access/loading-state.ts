import type { SessionState } from '../types/session'

/** What a server renders by default. It cannot see the browser's storage, so it claims neither state. */
export const LOADING: SessionState<never> = {
  status: 'loading',
  user: undefined,
  roles: [],
  permissions: [],
  expiresAt: undefined,
}
