import { createSession, type Backend, type Platform, type Session } from 'tokenlatch'
import { casGateway, dualToken, oauth2, saToken, slidingToken, yudao } from 'tokenlatch/backends'

interface User {
  name: string
}
declare const base: { platform: Platform; apiUrl: string }

const presets = [
  casGateway(),
  dualToken(),
  oauth2({ refreshUrl: '/token', clientId: 'app' }),
  saToken(),
  slidingToken(),
  yudao(),
]

for (const backend of presets) {
  const named = createSession<User>({ ...base, backend })
  named.getState().user?.name.toUpperCase()
  // @ts-expect-error The user has a type.
  void named.setProfile({ user: 7 })

  // With no type named, any user may be set, and none may be read blindly.
  const open = createSession({ ...base, backend })
  void open.setProfile({ user: { name: 'admin' } })
  // @ts-expect-error The user is unknown.
  void open.getState().user.name

  createSession<User>({ ...base, backend: { ...backend, cookie: 'refresh' } })
  const inferred = createSession({
    ...base,
    backend: { ...backend, readGrant: () => ({ accessToken: 'a', user: { name: 'admin' } }) },
  })
  inferred.getState().user?.name.toUpperCase()
}

export const backend: Backend<User> = { ...dualToken(), envelope: false }
export const session: Session<User> = createSession({ ...base, backend: saToken() })

// @ts-expect-error oauth2 has required options.
oauth2({ clientId: 'app' })
// @ts-expect-error There is no such option.
saToken({ tokenName: 'satoken' })

// An expiry time may be given in any form, and is a number to whoever reads it.
createSession({ ...base, backend: { refresh: async () => ({ accessToken: 'a', accessExpiresAt: new Date() }) } })
const dated: Backend<User, string> = { readGrant: () => ({ accessToken: 'a', accessExpiresAt: '2030-01-02' }) }
createSession<User>({ ...base, backend: dated })
export const expiresAt: number | undefined = backend.readGrant?.({})?.accessExpiresAt
