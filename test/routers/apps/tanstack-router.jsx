import {
  createHashHistory,
  createRootRoute,
  createRoute,
  createRouter,
  Link,
  Outlet,
  RouterProvider,
  useBlocker,
  useLoaderData,
  useNavigate,
} from '@tanstack/react-router'
import { useAuth } from 'tokenlatch/react'
import { connectRouter, requireAuth } from 'tokenlatch/tanstack-router'
import { base, isHash, setUp } from './auth.js'
import { get, LINKS, Login, OrdersForm, Private, render, session } from './react-pages.jsx'

function linkProps(href) {
  const { pathname, searchParams, hash } = new URL(href, location.origin)
  const search = Object.fromEntries([...searchParams].map(([name, value]) => [name, Number(value)]))
  return { to: pathname, search, hash: hash.slice(1) }
}

const Layout = () => (
  <>
    {Object.entries(LINKS).map(([name, href]) => (
      <Link key={name} {...linkProps(href)}>
        {name}
      </Link>
    ))}
    <p>Menu of {useLoaderData({ from: '__root__' })}</p>
    <Outlet />
  </>
)

function Orders() {
  useBlocker({ shouldBlockFn: () => !!setUp.isBlocking, enableBeforeUnload: false })
  const navigate = useNavigate()
  return <OrdersForm owner={useLoaderData({ from: '/orders' })} goHome={() => navigate({ to: '/' })} />
}

const root = createRootRoute({ component: Layout, loader: () => get('/menu', { authMode: 'optional' }) })
const guard = (options) => (setUp.hasNoRouteGuard ? undefined : requireAuth(session, options))
const route = (path, component, more) => createRoute({ getParentRoute: () => root, path, component, ...more })
const titled = (path, title, more) => route(path, () => <h1>{title}</h1>, more)
const PrivateOrders = () => (
  <Private>
    <Orders />
  </Private>
)

const router = createRouter({
  routeTree: root.addChildren([
    titled('/', 'Home', { loader: () => get('/home', { authMode: 'optional' }) }),
    titled('/403', 'Forbidden'),
    titled('/news', 'News', { loader: () => get('/news') }),
    titled('/users', 'Users', { beforeLoad: guard({ need: { roles: ['admin'] }, forbiddenPath: '/403' }) }),
    titled('/mine', 'Mine', { beforeLoad: guard(), loader: ({ context }) => get(`/of/${context.auth.roles}`) }),
    route('/login', Login),
    route('/orders', PrivateOrders, { beforeLoad: guard(), loader: () => get('/orders') }),
  ]),
  basepath: base || undefined,
  history: isHash ? createHashHistory() : undefined,
  defaultPreload: setUp.isPreloading && 'intent',
  // Data that the router would otherwise keep for the next user.
  defaultStaleTime: Infinity,
  defaultPendingComponent: () => <p>Pending</p>,
  defaultErrorComponent: ({ error }) => <h1>Error {error.code}</h1>,
})
connectRouter(router, session)
const App = () => <RouterProvider router={router} context={{ auth: useAuth() }} />
render(<App />)
