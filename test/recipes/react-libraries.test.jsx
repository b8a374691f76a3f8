// @vitest-environment happy-dom
import { act, cleanup, render, screen, waitFor } from '@testing-library/react'
import axios from 'axios'
import { CoreAdmin, Resource, TestMemoryRouter, useGetList, useLogin, useLogout } from 'ra-core'
import useSWR, { mutate, SWRConfig, unload } from 'swr'
import { createSession, memoryStorage } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { defineBackend } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { AuthProvider, Can, RequireAuth, useAuth } from 'tokenlatch/react'
import { createMockServer } from 'tokenlatch/testing'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { runRecipe } from '../support/run-recipe.js'

globalThis.IS_REACT_ACT_ENVIRONMENT = true
afterEach(cleanup)

const apiUrl = 'http://localhost/api'
const sees = (text) => waitFor(() => expect(document.body.textContent).toBe(text), { timeout: 10_000 })

/** An app in which admin is signed in. `otherTab` shares its storage, and tells it of each change. */
async function openApp() {
  const mock = createMockServer({ dialect: 'bearer', apiUrl, routes: { '/news': { access: 'optional' } } })
  const storage = memoryStorage()
  const listeners = new Set()
  const watch = (listener) => {
    listeners.add(listener)
    return () => listeners.delete(listener)
  }
  function open() {
    const backend = defineBackend({ refresh: '/auth/refresh', logout: '/auth/logout' })
    const platform = { ...browser(), tabs: undefined, watch }
    const opened = createSession({ platform, storage, apiUrl, backend, publicPaths: ['/auth/login'] })
    onTestFinished(() => opened.dispose())
    return opened
  }
  vi.stubGlobal('fetch', mock.fetch)
  onTestFinished(() => vi.unstubAllGlobals())
  const session = open()
  await session.signIn(mock.login('admin'))
  const api = axios.create({ baseURL: apiUrl, adapter: 'fetch', env: { fetch: mock.fetch } })
  attachAxios(session, api)

  const inOtherTab = (change) =>
    act(async () => {
      await change(open())
      listeners.forEach((listener) => listener('visible'))
    })
  function failRefresh() {
    mock.expire()
    mock.fail('refresh', { status: 503, headers: { 'retry-after': '60' } }, Infinity)
  }
  const senders = (path) => mock.requests.filter((request) => request.path === path).map(({ user }) => user)
  return { mock, session, api, inOtherTab, failRefresh, senders }
}

describe('the SWR recipe', () => {
  async function setUp() {
    const app = await openApp()
    const shared = await runRecipe('Other caches', app, 'caches.md')
    const { config } = await runRecipe('SWR', { ...app, ...shared }, 'caches.md')
    onTestFinished(() => unload({ revalidate: false }))
    function Name({ path }) {
      const { data, error } = useSWR(path, { keepPreviousData: true, errorRetryInterval: 60_000 })
      return `[${data ? (data.user?.username ?? 'guest') : ''}${error?.code ?? ''}]`
    }
    render(
      <AuthProvider session={app.session}>
        <SWRConfig value={config}>
          <Name path="/news" />
          <RequireAuth fallback="">
            <Name path="/me" />
          </RequireAuth>
        </SWRConfig>
      </AuthProvider>,
    )
    await sees('[admin][admin]')
    return { ...app, config }
  }

  it("shows nothing of A's to B, not even a mutation's late answer", async () => {
    const { mock, api, inOtherTab, senders } = await setUp()
    const gate = mock.hold('/rename', 'reply')
    const saved = api.post('/rename').then(({ data }) => data)
    const renaming = mutate('/me', saved, { revalidate: false })
    await gate.arrived
    const held = ['/me', '/news'].map((path) => mock.hold(path))
    await inOtherTab((other) => other.signIn(mock.login('viewer')))
    await sees('[][]')
    held.forEach(({ release }) => release())
    await sees('[viewer][viewer]')
    gate.release()
    await act(() => renaming)
    expect([document.body.textContent, senders('/rename')]).toEqual(['[viewer][viewer]', ['admin']])
  })

  it('fetches only the public data after a sign-out', async () => {
    const { session, senders } = await setUp()
    await act(() => session.signOut())
    await sees('[guest]')
    expect(senders('/me')).toEqual(['admin'])
  })

  it('keeps the data and the session through an outage, and retries only that', async () => {
    const { session, api, config, failRefresh } = await setUp()
    failRefresh()
    await act(() => mutate('/me'))
    await sees('[admin][adminREFRESH_FAILED]')
    const isRetried = () => api.get('/orders').catch(config.shouldRetryOnError)
    expect([await isRetried(), session.getState().status]).toEqual([true, 'signedIn'])
    await act(() => session.signOut())
    expect(await isRetried()).toBe(false)
  })
})

describe('the react-admin recipe', () => {
  async function setUp() {
    const app = await openApp()
    // react-admin logs each error of a data provider.
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => logged.mockRestore())
    const { authProvider, queryClient } = await runRecipe('react-admin', app)
    const dataProvider = {
      getList: async () => ({ data: [(await app.api.get('/orders')).data.user], total: 1 }),
    }
    const actions = {}
    function Orders() {
      const { data, error, refetch } = useGetList('orders', {}, { retryDelay: 0 })
      Object.assign(actions, { refetch, logout: useLogout() })
      return `orders of ${data?.[0].username}${error ? `, ${error.code}` : ''}`
    }
    function Login() {
      actions.login = useLogin()
      return 'login'
    }
    render(
      <TestMemoryRouter initialEntries={['/orders']}>
        <CoreAdmin {...{ authProvider, queryClient, dataProvider }} loginPage={Login} requireAuth disableTelemetry>
          <Resource name="orders" list={Orders} />
        </CoreAdmin>
      </TestMemoryRouter>,
    )
    await sees('orders of admin')
    return { ...app, actions, authProvider }
  }

  it('logs out, and in as another user', async () => {
    const { actions, senders, authProvider } = await setUp()
    await act(() => actions.logout())
    await sees('login')
    expect(senders('/auth/logout')).toEqual(['admin'])
    await act(() => actions.login({ username: 'viewer', password: 'viewer' }))
    await sees('orders of viewer')
    expect(await authProvider.getPermissions()).toEqual(['*.read'])
  })

  it('follows another tab to the next user, and to the login page', async () => {
    const { mock, inOtherTab } = await setUp()
    const gate = mock.hold('/orders')
    await inOtherTab((other) => other.signIn(mock.login('viewer')))
    await waitFor(() => expect(document.body.textContent).not.toContain('admin'))
    gate.release()
    await sees('orders of viewer')
    await inOtherTab((other) => other.signOut())
    await sees('login')
  })

  it('shows a kicked user the login page', async () => {
    const { mock, session, actions } = await setUp()
    mock.kick()
    await act(() => actions.refetch())
    await sees('login')
    expect(session.getState().status).toBe('signedOut')
  })

  it('signs nobody out in an outage', async () => {
    const { session, actions, failRefresh } = await setUp()
    failRefresh()
    await act(() => actions.refetch())
    await sees('orders of admin, REFRESH_FAILED')
    expect(session.getState().status).toBe('signedIn')
  })
})

describe('the component test recipe', () => {
  const Toolbar = () => (
    <p>
      {useAuth().user?.name}
      <Can need={{ roles: ['admin'] }}> may delete</Can>
    </p>
  )

  it.each([
    [{ user: { name: 'Ada' }, roles: ['admin'] }, 'Ada may delete'],
    [{ user: { name: 'Bo' } }, 'Bo'],
  ])('renders as %j at once, with no request', async (profile, text) => {
    const fetch = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('No request is expected.'))
    onTestFinished(() => fetch.mockRestore())
    const { renderAs } = await runRecipe('A signed-in session in a component test', {}, 'recipes.md', 'tsx')
    const { session } = await renderAs(profile, <Toolbar />)
    expect(screen.getByRole('paragraph').textContent).toBe(text)
    await act(() => session.signOut())
    expect([document.body.textContent, fetch.mock.calls]).toEqual(['', []])
  })
})
