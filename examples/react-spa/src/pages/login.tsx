import { useState, type SubmitEvent } from 'react'
import { RequireGuest } from 'tokenlatch/react'
import { api, session } from '../auth'

export function LoginPage() {
  const [problem, setProblem] = useState('')

  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault()
    api('/auth/login', Object.fromEntries(new FormData(event.currentTarget)))
      .then(session.signIn)
      .catch((error: Error) => setProblem(error.message))
  }

  return (
    <RequireGuest>
      <h1>Sign in</h1>
      <form onSubmit={submit}>
        <label>
          User name <input name="username" autoComplete="username" required />
        </label>
        <label>
          Password <input name="password" type="password" autoComplete="current-password" required />
        </label>
        <button>Sign in</button>
        <output>{problem}</output>
      </form>
      <p>The accounts are admin and viewer. Each password is the name.</p>
    </RequireGuest>
  )
}
