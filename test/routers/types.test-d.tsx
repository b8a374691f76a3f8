import { createRootRoute, createRoute, createRouter } from '@tanstack/react-router'
import { createBrowserRouter } from 'react-router'
import type { Session } from 'tokenlatch'
import { Can, RequireAuth, RequireGuest, useAuth, type Auth } from 'tokenlatch/react'
import * as reactRouter from 'tokenlatch/react-router'
import * as tanstack from 'tokenlatch/tanstack-router'
import * as vue from 'tokenlatch/vue'
import type { GlobalDirectives, ObjectDirective } from 'vue'
import type { RouteMeta } from 'vue-router'

declare const session: Session<{ name: string }>

declare module 'tokenlatch/react' {
  interface Register {
    session: typeof session
    roles: 'admin' | 'editor'
    permissions: 'user.list' | 'user.add'
  }
}
declare module 'tokenlatch/vue' {
  interface Register {
    permissions: readonly ['order.list', 'order.add']
  }
}
declare module 'vue-router' {
  interface RouteMeta {
    need?: vue.Need
  }
}

const guard = reactRouter.requireAuth(session, { need: 'user.add' })
reactRouter.connectRouter(createBrowserRouter([{ path: '/', middleware: [guard], loader: guard }]), session)()
const root = createRootRoute()
const route = createRoute({ getParentRoute: () => root, path: '/', beforeLoad: tanstack.requireAuth(session) })
tanstack.connectRouter(createRouter({ routeTree: root.addChildren([route]) }), session)()

const auth = useAuth()
if (auth.status === 'signedIn') void (auth.user.name + auth.signInId.length)
// @ts-expect-error: nobody may be signed in
else void auth.user.name
const { status, user } = useAuth()
if (status === 'signedIn') void user.name
export const asReleased: Auth = auth

auth.can({ permissions: ['user.list'], orRole: ['admin, editor', 'admin'] })
void (
  <RequireGuest>
    <Can need="user.add" />
  </RequireGuest>
)
// @ts-expect-error: a mistyped permission
void (<Can need="user.ad" />)
// @ts-expect-error: a mistyped role
void (<RequireAuth need={{ roles: ['admn'] }} />)
// @ts-expect-error: a mistyped role
auth.can({ orRole: 'admn' })
// @ts-expect-error: a mistyped permission
reactRouter.requireAuth(session, { need: 'user.ad' })
// @ts-expect-error: a mistyped permission
tanstack.requireAuth(session, { need: { permissions: ['user.ad'] } })

vue.useAuth().can({ permissions: ['order.add'], roles: ['any role, as none is named'] })
vue.useAuth().signInId.value?.toString()
// @ts-expect-error: a mistyped permission
vue.useAuth().can('order.ad')
// @ts-expect-error: a mistyped permission
export const meta: RouteMeta = { need: 'order.ad' }
// @ts-expect-error: a mistyped permission
export const value: GlobalDirectives['vCan'] extends ObjectDirective<HTMLElement, infer Value> ? Value : never =
  'order.ad'
