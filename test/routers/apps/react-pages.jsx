import { QueryClient, QueryClientProvider, useMutation, useSuspenseQuery } from '@tanstack/react-query'
import { StrictMode, Suspense } from 'react'
import { createRoot } from 'react-dom/client'
import { connectQueryClient } from 'tokenlatch/query'
import { AuthProvider, RequireAuth, RequireGuest, useAuth } from 'tokenlatch/react'
import { makeSession, setUp } from './auth.js'

export const { session, get } = makeSession(
  setUp.hasDialog && { backend: undefined, reauthenticate: () => window.answerDialog() },
)

export const LINKS = { home: '/', orders: '/orders?page=2#top', users: '/users', news: '/news', leave: '/sign-out' }

const queryClient = new QueryClient()
connectQueryClient(queryClient, session)

function LoginForm() {
  const { mutate } = useMutation({ mutationFn: () => session.signIn(window.grant) })
  return <button onClick={() => mutate(undefined, { onSuccess: () => (window.isWelcomed = true) })}>Sign in</button>
}

const Stock = () => <p>Stock of {useSuspenseQuery({ queryKey: ['stock'], queryFn: () => get('/stock') }).data}</p>

export const Login = () => (
  <RequireGuest>
    <h1>Login</h1>
    <LoginForm />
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
      <Suspense>{setUp.hasQuery && <Stock />}</Suspense>
      <input defaultValue={`Note by ${owner}`} />
      <button onClick={() => signOut().then(goHome)}>Sign out</button>
    </>
  )
}

export function render(app) {
  createRoot(document.querySelector('#app')).render(
    <StrictMode>
      <AuthProvider session={session}>
        <QueryClientProvider client={queryClient}>{app}</QueryClientProvider>
      </AuthProvider>
    </StrictMode>,
  )
}
