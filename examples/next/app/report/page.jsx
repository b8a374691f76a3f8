import { RequireAuth } from 'tokenlatch/react'
import { getAsVisitor } from '../../lib/get-as-visitor'
import { Renew } from '../renew'

export default async function Report() {
  // The check comes first, on the server. What a Server Component returns is sent, whatever the browser then shows.
  const me = await getAsVisitor('/me')
  if (!me) {
    return (
      <RequireAuth>
        <Renew />
      </RequireAuth>
    )
  }
  return (
    <>
      <h1>{`Report for ${me.name}`}</h1>
      <p>The margin was 42 percent.</p>
    </>
  )
}
