import { Guard } from 'manual:react.md#Route rules'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Link, RouterProvider } from 'react-router'
import { createRouteRules } from 'tokenlatch/access'
import { AuthProvider, RequireAuth } from 'tokenlatch/react'

const titled = (title) => (
  <>
    <h1>{title}</h1>
    <Link to="/">home</Link>
    <Link to="/orders/8">order</Link>
  </>
)
const rules = createRouteRules({ rules: [{ match: '/admin/**', need: { roles: ['admin'] } }] })

window.appFiles = {
  privateRoutes: [{ path: '/orders/:id', element: titled('Order') }],
  publicRoutes: [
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
  ],
}
const { router, session, finishLogin } = await import('manual:react.md#With React Router')
Object.assign(window, { router, session, finishLogin })

createRoot(document.querySelector('#app')).render(
  <StrictMode>
    <AuthProvider session={session}>
      <RouterProvider router={router} />
    </AuthProvider>
  </StrictMode>,
)
