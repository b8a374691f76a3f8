import {
  createBrowserRouter,
  createHashRouter,
  Link,
  Outlet,
  redirect,
  RouterProvider,
  useBlocker,
  useLoaderData,
  useNavigate,
  useRouteError,
} from 'react-router'
import { connectRouter, requireAuth } from 'tokenlatch/react-router'
import { base, isHash, setUp } from './auth.js'
import { get, LINKS, Login, OrdersForm, Private, render, session } from './react-pages.jsx'

const Layout = () => (
  <>
    {Object.entries(LINKS).map(([name, to]) => (
      <Link key={name} to={to}>
        {name}
      </Link>
    ))}
    <p>Menu of {useLoaderData()}</p>
    <Outlet />
  </>
)

function Orders() {
  useBlocker(!!setUp.isBlocking)
  const navigate = useNavigate()
  return <OrdersForm owner={useLoaderData()} goHome={() => navigate('/')} />
}

const guarded = (options) => (setUp.hasNoRouteGuard ? [] : [requireAuth(session, options)])
const titled = (path, title, more) => ({ path, element: <h1>{title}</h1>, ...more })

const router = (isHash ? createHashRouter : createBrowserRouter)(
  [
    {
      Component: Layout,
      HydrateFallback: () => null,
      ErrorBoundary: () => <h1>Error {useRouteError().code}</h1>,
      loader: () => get('/menu', { authMode: 'optional' }),
      shouldRevalidate: () => false,
      children: [
        titled('/', 'Home', { loader: () => get('/home', { authMode: 'optional' }) }),
        titled('/403', 'Forbidden'),
        titled('/news', 'News', { loader: () => get('/news') }),
        titled('/users', 'Users', { middleware: guarded({ need: { roles: ['admin'] }, forbiddenPath: '/403' }) }),
        { path: '/sign-out', middleware: guarded(), loader: () => session.signOut().then(() => redirect('/')) },
        { path: '/login', Component: Login },
        {
          path: '/orders',
          middleware: guarded(),
          loader: () => get('/orders'),
          element: (
            <Private>
              <Orders />
            </Private>
          ),
        },
      ],
    },
  ],
  { basename: base || undefined },
)
connectRouter(router, session)
render(<RouterProvider router={router} />)
