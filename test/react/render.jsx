import * as React from 'react'
import { createRoot } from 'react-dom/client'
import { AuthProvider } from 'tokenlatch/react'
import { onTestFinished } from 'vitest'

globalThis.IS_REACT_ACT_ENVIRONMENT = true

// React exports `act` from 18.3 on.
const reactAct = React.act ?? (await import('react-dom/test-utils')).act
export const act = (step) => reactAct(async () => void (await step()))

export const wrap = (session, children, serverState) => (
  <React.StrictMode>
    <AuthProvider session={session} serverState={serverState}>
      {children}
    </AuthProvider>
  </React.StrictMode>
)

/** Renders in StrictMode. `after(...steps)` gives the text that is shown after each step. */
export async function render(session, children) {
  const container = document.createElement('div')
  const root = createRoot(container)
  onTestFinished(() => act(() => root.unmount()))
  await act(() => root.render(wrap(session, children)))
  async function after(...steps) {
    const texts = []
    for (const step of steps) {
      await act(step)
      texts.push(container.textContent)
    }
    return texts
  }
  return { container, root, after }
}
