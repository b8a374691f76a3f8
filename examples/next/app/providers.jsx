'use client'

import { useRouter } from 'next/navigation'
import { useEffect, useState } from 'react'
import { AuthProvider } from 'tokenlatch/react'
import { getSession } from '../lib/browser-session'

export function Providers({ children }) {
  const [session] = useState(getSession)
  const router = useRouter()

  // The router keeps what the server rendered for the last user. This tab's own sign-in ends in a page load.
  useEffect(() => session.on('signedOut', () => router.refresh()), [session, router])
  useEffect(() => session.on('signedIn', ({ remote }) => remote && router.refresh()), [session, router])

  return <AuthProvider session={session}>{children}</AuthProvider>
}
