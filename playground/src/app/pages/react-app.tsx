import { StrictMode, useState, type ReactElement } from 'react'
import { createRoot } from 'react-dom/client'
import { AuthProvider, Can, RequireAuth, useAuth } from 'tokenlatch/react'
import type { Playground } from '../../context'
import type { Order } from '../../server/orders'
import type { Api } from '../api'
import { describeFailure } from '../failure'
import type { User } from '../session'

function Account({ api }: { api: Api }): ReactElement {
  const { user, permissions, signOut } = useAuth<User>()
  const [result, setResult] = useState('')
  const countAfter = (...request: Parameters<Api['request']>): Promise<void> =>
    api
      .request<Order[]>(...request)
      .then(({ length }) => `Orders in the shop: ${length}`, describeFailure)
      .then(setResult)

  return (
    <div className="stack">
      <h3>React, on the same session</h3>
      <p>
        <code>useAuth()</code> sees <strong>{user?.name}</strong>, with <code>{permissions.join(', ')}</code>.
      </p>
      <div className="row wrap">
        <button onClick={() => countAfter('GET', '/orders')}>Count orders</button>
        <Can need="order.add" fallback={<span className="muted">Read only</span>}>
          <button onClick={() => countAfter('POST', '/orders', { item: 'Ordered from React' })}>Add one</button>
        </Can>
        <button onClick={signOut}>Sign out here</button>
      </div>
      <p role="status">{result}</p>
    </div>
  )
}

/** Gives the function that unmounts it. */
export function mountReactApp(host: HTMLElement, { session, api }: Playground): () => void {
  const root = createRoot(host)
  root.render(
    <StrictMode>
      <AuthProvider session={session}>
        <RequireAuth loading={<p className="muted">Loading…</p>}>
          <Account api={api} />
        </RequireAuth>
      </AuthProvider>
    </StrictMode>,
  )
  return () => root.unmount()
}
