'use client'

import { useRouter } from 'next/navigation'
import { useEffect, useState, useTransition } from 'react'
import { createFetch } from 'tokenlatch/fetch'
import { useAuth } from 'tokenlatch/react'

/** For a user whose token the server could not use. One request renews it or leads to login, and the page renders again. */
export function Renew() {
  const { session } = useAuth()
  const router = useRouter()
  const [hasTried, setHasTried] = useState(false)
  const [isRendering, startRendering] = useTransition()

  useEffect(() => {
    createFetch(session)('/api/me')
      .then(
        () => startRendering(() => router.refresh()),
        () => {}, // An outage shows below, and a dead session is on its way to the login page.
      )
      .then(() => setHasTried(true))
  }, [session, router])

  return hasTried && !isRendering ? (
    <p role="alert">This page could not be loaded. Reload to try again.</p>
  ) : (
    <p>Loading…</p>
  )
}
