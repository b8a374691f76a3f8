'use client'

import Link from 'next/link'
import { useAuth } from 'tokenlatch/react'

export function Account() {
  const { status, signOut } = useAuth()
  if (status === 'loading') return null
  return status === 'signedIn' ? <button onClick={signOut}>Sign out</button> : <Link href="/login">Sign in</Link>
}
