import { createRootRoute, createRouter } from '@tanstack/react-router'
import { createBrowserRouter } from 'react-router'
import type { Session } from 'tokenlatch'
import 'tokenlatch/react'
import * as reactRouter from 'tokenlatch/react-router'
import * as tanstack from 'tokenlatch/tanstack-router'

declare const session: Session

// One declaration reaches every entry point for React.
declare module 'tokenlatch/react' {
  interface Register {
    permissions: 'user.add'
  }
}

const middleware = [reactRouter.requireAuth(session, { need: 'user.add' })]
reactRouter.connectRouter(createBrowserRouter([{ path: '/', middleware }]), session)
const routeTree = createRootRoute({ beforeLoad: tanstack.requireAuth(session) })
tanstack.connectRouter(createRouter({ routeTree }), session)

// @ts-expect-error There is no such permission.
reactRouter.requireAuth(session, { need: 'user.ad' })
// @ts-expect-error There is no such permission.
tanstack.requireAuth(session, { need: 'user.ad' })
