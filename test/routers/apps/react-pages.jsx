import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { AuthProvider, RequireAuth, RequireGuest, useAuth } from 'tokenlatch/react'
import { makeSession, setUp } from './auth.js'

export const { session, get } = makeSession(
  setUp.hasDialog && { backend: undefined, reauthenticate: () => window.answerDialog() },
)

export const LINKS = { home: '/', orders: '/orders?page=2#top', users: '/users', news: '/news' }

export const Login = () => (
  <RequireGuest>
    <h1>Login</h1>
  </RequireGuest>
)

/** With `hasNoRouteGuard`, only this protects a page. */
export const Private = ({ children }) =>
  setUp.hasNoRouteGuard || setUp.keepOnExpiry ? (
    <RequireAuth keepOnExpiry={setUp.keepOnExpiry}>{children}</RequireAuth>
  ) : (
    children
  )

export function OrdersForm({ owner, goHome }) {
  const { signOut } = useAuth()
  return (
    <>
      <h1>Orders</h1>
      <p>Orders of {owner}</p>
      <input defaultValue={`Note by ${owner}`} />
      <button onClick={() => signOut().then(goHome)}>Sign out</button>
    </>
  )
}

export function render(app) {
  createRoot(document.querySelector('#app')).render(
    <StrictMode>
      <AuthProvider session={session}>{app}</AuthProvider>
    </StrictMode>,
  )
}
