import { createRoot } from 'react-dom/client'
import { createHashRouter, RouterProvider } from 'react-router'
import { toRouterPath } from 'tokenlatch/access'
import { AuthProvider, RequireAuth } from 'tokenlatch/react'
import { signIn, start } from './start.js'

const order = (
  <RequireAuth>
    <h1>Order</h1>
  </RequireAuth>
)
const router = createHashRouter([
  { path: '/login', element: <h1>Login</h1> },
  { path: '/orders/:id', element: order },
])
const open = (url) => router.navigate(toRouterPath(url, new URL('#', location.href).href), { replace: true })
const session = start({ loginUrl: '#/login', onLoginRequired: ({ url }) => open(url) })

createRoot(document.querySelector('#app')).render(
  <AuthProvider session={session}>
    <RouterProvider router={router} />
  </AuthProvider>,
)
window.logIn = async () => open(await signIn(session))
