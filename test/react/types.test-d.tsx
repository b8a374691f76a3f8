import type { Session } from 'tokenlatch'
import { AuthProvider, Can, RequireAuth, useAuth } from 'tokenlatch/react'

declare const session: Session<{ name: string }>

declare module 'tokenlatch/react' {
  interface Register {
    session: typeof session
  }
}

const auth = useAuth()
auth.user?.name.toUpperCase()
useAuth<{ id: number }>().user?.id.toFixed()

export const app = (
  <AuthProvider session={session} serverState={session.getState()}>
    <RequireAuth need={{ roles: ['admin'] }} loading="…" fallback={null} forbidden={<p />} keepOnExpiry>
      <Can need="user.add" fallback="no">
        <button onClick={auth.signOut} />
      </Can>
    </RequireAuth>
  </AuthProvider>
)

// @ts-expect-error: the user has no such field
void auth.user?.age
// @ts-expect-error: nobody may be signed in
void auth.user.name
// @ts-expect-error: the profile keeps the User type
void auth.session.setProfile({ user: { name: 7 } })
// @ts-expect-error: the session is required
void (<AuthProvider />)
// @ts-expect-error: the server's user must be the session's
void (<AuthProvider session={session} serverState={{ ...session.getState(), user: 7 }} />)
// @ts-expect-error: need is required
void (<Can>yes</Can>)
// @ts-expect-error: a misspelt key
void (<RequireAuth need={{ role: ['admin'] }} />)
