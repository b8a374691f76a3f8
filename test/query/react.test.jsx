// @vitest-environment happy-dom
import {
  dehydrate,
  HydrationBoundary,
  QueryClient,
  QueryClientProvider,
  useMutation,
  useQueries,
  useQuery,
  useSuspenseQuery,
} from '@tanstack/react-query'
import { CatchBoundary } from '@tanstack/react-router'
import { act, cleanup, render, waitFor } from '@testing-library/react'
import { StrictMode, Suspense } from 'react'
import { AuthProvider, RequireAuth, useAuth } from 'tokenlatch/react'
import { afterEach, expect, it } from 'vitest'
import { codeOf, eventually, openApp, settle } from './app.js'

globalThis.IS_REACT_ACT_ENVIRONMENT = true
afterEach(cleanup)

/** Renders what `useText` gives. `rendered` has the text of each render that came while viewer was signed in. */
async function show(useText, around = (page) => page) {
  const app = await openApp({ Client: QueryClient })
  const rendered = []
  function Page() {
    useAuth()
    const text = `${useText(app)}`
    if (app.session.getState().user?.name === 'viewer') rendered.push(text)
    return text
  }
  const { container } = render(
    <StrictMode>
      <AuthProvider session={app.session}>
        <QueryClientProvider client={app.client}>{around(<Page />)}</QueryClientProvider>
      </AuthProvider>
    </StrictMode>,
    { onCaughtError() {} },
  )
  const sees = (text) => waitFor(() => expect(container.textContent).toBe(text), { timeout: 10_000 })
  const switchUser = () => act(() => app.session.signIn({ ...app.mock.login('viewer').data, user: { name: 'viewer' } }))
  return { ...app, rendered, sees, switchUser }
}

const guarded = (page) => <RequireAuth>{page}</RequireAuth>
const seeded = ({ query }) => useQuery(query('/me', { initialData: ['admin'], staleTime: Infinity })).data

function hydrated() {
  const server = new QueryClient()
  server.setQueryData(['/me'], ['admin'])
  const state = dehydrate(server)
  return (page) => guarded(<HydrationBoundary state={state}>{page}</HydrationBoundary>)
}

it.each([
  ['useQuery', ({ query }) => useQuery(query('/me')).data],
  ['select', ({ query }) => useQuery(query('/me', { select: (name) => name.trim() })).data],
  ['useQueries', ({ query }) => useQueries({ queries: [query('/me')], combine: ([me]) => me.data })],
  ['useSuspenseQuery', ({ query }) => useSuspenseQuery(query('/me')).data, (page) => <Suspense>{page}</Suspense>],
  ['initialData that each render builds', seeded],
  ['initialData under a guard that mounts the page afresh', seeded, guarded],
  ['a HydrationBoundary', ({ query }) => useQuery(query('/me', { staleTime: Infinity })).data, hydrated()],
])("never renders A's data for B: %s", async (_, useText, around) => {
  const { sees, switchUser, rendered } = await show(useText, around)
  await sees('admin')
  await switchUser()
  await sees('viewer')
  expect([rendered.includes('admin'), rendered.at(-1)]).toEqual([false, 'viewer'])
})

it("does not fetch A's key as B", async () => {
  const { sees, switchUser, senders } = await show(
    ({ query }) => useQuery(query(`/users/${useAuth().user?.name ?? 'admin'}`)).data,
  )
  await sees('admin')
  await switchUser()
  await sees('viewer')
  expect([senders('/users/admin'), senders('/users/viewer')]).toEqual([['admin'], ['viewer']])
})

it('starts no trip to login for a private query that suspends after a sign-out', async () => {
  const { session, client, sees, onLoginRequired } = await show(
    ({ query }) => useSuspenseQuery(query('/me')).data,
    (page) => (
      <CatchBoundary getResetKey={() => 0} errorComponent={({ error }) => error.code}>
        <Suspense>{page}</Suspense>
      </CatchBoundary>
    ),
  )
  await sees('admin')
  await act(() => session.signOut())
  await sees('AUTH_INVALID')
  await act(settle)
  expect([client.getQueryData(['/me']), onLoginRequired.mock.calls]).toEqual([undefined, []])
})

it('keeps the three retries that a browser has by default', async () => {
  const { mock, observe, senders } = await openApp()
  mock.fail('/me', { status: 500 }, Infinity)
  const me = observe('/me')
  await eventually(() => me().isError).toBe(true)
  expect(senders('/me')).toHaveLength(4)
})

it("drops A's waiting mutation, and shows B an idle one", async () => {
  let save
  const { mock, sees, switchUser, senders } = await show(({ post }) => {
    save = useMutation({ mutationFn: (path) => post(path), scope: { id: 'cart' } })
    return `${save.status} ${save.variables}`
  })
  const gate = mock.hold('/first', 'reply')
  const outcomes = Promise.all(['/first', '/second'].map((path) => codeOf(save.mutateAsync(path))))
  await sees('pending /second')
  await switchUser()
  await sees('idle undefined')
  gate.release()
  await act(settle)
  expect([await outcomes, senders('/second')]).toEqual([['SESSION_CHANGED', 'SESSION_CHANGED'], []])
})
