import type { Session } from 'tokenlatch'
import { createRouteRules } from 'tokenlatch/access'
import { createAuth, followUrl, guardRoutes, useAuth, type GuardOptions } from 'tokenlatch/vue'
import { createApp } from 'vue'
import type { Router } from 'vue-router'

declare const session: Session<{ name: string }>, router: Router

declare module 'tokenlatch/vue' {
  interface Register {
    session: typeof session
  }
}

createApp({}).use(createAuth(session, { serverState: session.getState() }))
guardRoutes(router, session, {
  loginPath: '/login',
  rules: createRouteRules({ rules: [{ match: '/**', login: true }] }),
})
guardRoutes(router, session, {
  async prepare({ addRoute, signal }) {
    const add: Router['addRoute'] = addRoute
    add('layout', { path: 'users', component: {} })()
    await fetch('/menu', { signal })
    // @ts-expect-error: a route needs a path
    addRoute({ component: {} })
  },
})
const options: GuardOptions = { prepare: ({ addRoute }) => addRoute({ path: '/users', component: {} }) }
guardRoutes(router, session, options)
void followUrl(router, session.getReturnUrl())

const auth = useAuth()
auth.user.value?.name.toUpperCase()
useAuth<{ id: number }>().user.value?.id.toFixed()
auth.can({ roles: ['admin'] as const, mode: 'or' })

// @ts-expect-error: the user has no such field
void auth.user.value?.age
// @ts-expect-error: nobody may be signed in
void auth.user.value.name
// @ts-expect-error: the state is read-only
auth.status.value = 'signedIn'
// @ts-expect-error: the profile keeps the User type
void auth.session.setProfile({ user: { name: 7 } })
// @ts-expect-error: a list is no requirement
auth.can(['user.add'])
// @ts-expect-error: there is no such mode
auth.can({ roles: ['admin'], mode: 'any' })
// @ts-expect-error: the server's user must be the session's
createAuth(session, { serverState: { ...session.getState(), user: 7 } })
// @ts-expect-error: the router comes first
guardRoutes(session, router)
// @ts-expect-error: rules are compiled first
guardRoutes(router, session, { rules: [{ match: '/**', login: true }] })
