import { Link, Outlet, useNavigate } from '@tanstack/react-router'
import { Can, useAuth } from 'tokenlatch/react'

export function Layout() {
  const { status, user, signOut } = useAuth()
  const navigate = useNavigate()

  async function leave() {
    await signOut()
    await navigate({ to: '/' })
  }

  return (
    <>
      <header>
        <nav>
          <Link to="/">Home</Link>
          <Link to="/notes">Notes</Link>
          <Can need={{ roles: ['admin'] }}>
            <Link to="/users">Users</Link>
          </Can>
        </nav>
        {status === 'signedIn' && (
          <p>
            {user?.name} <button onClick={leave}>Sign out</button>
          </p>
        )}
      </header>
      <main>
        <Outlet />
      </main>
    </>
  )
}
