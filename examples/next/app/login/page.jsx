'use client'

import { useState } from 'react'
import { createFetch } from 'tokenlatch/fetch'
import { useAuth } from 'tokenlatch/react'

export default function Login() {
  const { session, status } = useAuth()
  const [hasFailed, setHasFailed] = useState(false)

  async function submit(event) {
    event.preventDefault()
    const { username, password, remember } = Object.fromEntries(new FormData(event.currentTarget))
    try {
      const reply = await createFetch(session)('/api/user/user/login', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ username, password }),
      })
      await session.signIn(await reply.json(), { remember: Boolean(remember) })
      location.replace(session.getReturnUrl())
    } catch {
      setHasFailed(true)
    }
  }

  return (
    <form onSubmit={submit}>
      <h1>Sign in</h1>
      <label>
        Name <input name="username" autoComplete="username" placeholder="admin or viewer" required />
      </label>
      <label>
        Password{' '}
        <input
          name="password"
          type="password"
          autoComplete="current-password"
          placeholder="the same as the name"
          required
        />
      </label>
      <label className="choice">
        <input name="remember" type="checkbox" defaultChecked /> Remember me
      </label>
      {/* Before hydration the browser itself would submit the form, with the password in the URL. */}
      <button disabled={status === 'loading'}>Sign in</button>
      {hasFailed && <p role="alert">That did not work.</p>}
    </form>
  )
}
