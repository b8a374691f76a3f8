// An app with no `connectRouter`, whose own `onLoginRequired` navigates.
import { Guard } from 'manual:react.md#Route rules'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, Link, Outlet, RouterProvider } from 'react-router'
import { createSession } from 'tokenlatch'
import { createRouteRules, toRouterPath } from 'tokenlatch/access'
import { browser } from 'tokenlatch/browser'
import { AuthProvider, RequireAuth } from 'tokenlatch/react'

const titled = (title) => (
  <>
    <h1>{title}</h1>
    <Link to="/">home</Link>
    <Link to="/orders/8">order</Link>
  </>
)
const rules = createRouteRules({ rules: [{ match: '/admin/**', need: { roles: ['admin'] } }] })

const router = createBrowserRouter([
  {
    element: (
      <RequireAuth>
        <Outlet />
      </RequireAuth>
    ),
    children: [{ path: '/orders/:id', element: titled('Order') }],
  },
  { path: '/login', element: titled('Login') },
  { path: '/', element: titled('Home') },
  {
    path: '/form',
    element: (
      <RequireAuth keepOnExpiry>
        <h1>Form</h1>
        <input />
      </RequireAuth>
    ),
  },
  { element: <Guard rules={rules} />, children: [{ path: '/admin', element: titled('Admin') }] },
])
const open = (url) => router.navigate(toRouterPath(url, location.origin), { replace: true })
const session = createSession({
  platform: browser(),
  apiUrl: '/api',
  loginUrl: '/login',
  onLoginRequired: ({ url }) => open(url),
})

async function finishLogin(body) {
  const returnUrl = session.getReturnUrl()
  await session.signIn(body)
  await open(returnUrl)
}
Object.assign(window, { router, session, finishLogin })

createRoot(document.querySelector('#app')).render(
  <StrictMode>
    <AuthProvider session={session}>
      <RouterProvider router={router} />
    </AuthProvider>
  </StrictMode>,
)
