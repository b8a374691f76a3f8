// UNSAFE, on purpose: only the browser hides this. The check adds this page to its copy of the example.
import { RequireAuth } from 'tokenlatch/react'

export default function Wrapped() {
  return (
    <RequireAuth>
      <p>The margin was 42 percent.</p>
    </RequireAuth>
  )
}
