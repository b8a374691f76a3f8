import { createSession, isAuthError, memoryStorage } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'

const platform = { storage: memoryStorage() }
const session = createSession<{ name: string }>({ platform, apiUrl: '/api', backend: dualToken() })

export const name: string | undefined = session.getState().user?.name
export const wasRevoked = (error: unknown): boolean => isAuthError(error) && error.code === 'TOKEN_INVALID'

// @ts-expect-error apiUrl is required.
createSession({ platform })
// @ts-expect-error There is no such event.
session.on('signedUp', () => undefined)
