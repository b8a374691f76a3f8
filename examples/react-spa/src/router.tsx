import { createRootRoute, createRoute, createRouter } from '@tanstack/react-router'
import { connectRouter, requireAuth } from 'tokenlatch/tanstack-router'
import { profile, queryClient, session } from './auth'
import { Layout } from './layout'
import { LoginPage } from './pages/login'
import { NotesPage, notesQuery } from './pages/notes'
import { ErrorPage, ForbiddenPage, HomePage } from './pages/notices'
import { UsersPage, usersQuery } from './pages/users'

const root = createRootRoute({ component: Layout })
const getParentRoute = () => root

const routeTree = root.addChildren([
  createRoute({ getParentRoute, path: '/', component: HomePage }),
  createRoute({ getParentRoute, path: '/login', component: LoginPage }),
  createRoute({ getParentRoute, path: '/403', component: ForbiddenPage }),
  createRoute({
    getParentRoute,
    path: '/notes',
    beforeLoad: requireAuth(session),
    loader: () => queryClient.ensureQueryData(notesQuery),
    component: NotesPage,
  }),
  createRoute({
    getParentRoute,
    path: '/users',
    beforeLoad: requireAuth(session, { need: { roles: ['admin'] }, forbiddenPath: '/403', prepare: profile.ready }),
    loader: () => queryClient.ensureQueryData(usersQuery),
    component: UsersPage,
  }),
])

export const router = createRouter({ routeTree, defaultPreload: 'intent', defaultErrorComponent: ErrorPage })
connectRouter(router, session)

declare module '@tanstack/react-router' {
  interface Register {
    router: typeof router
  }
}
