// @vitest-environment happy-dom
import { createMemoryHistory, createRootRoute, createRoute, createRouter } from '@tanstack/react-router'
import { createMemoryRouter } from 'react-router'
import * as forReactRouter from 'tokenlatch/react-router'
import * as forTanstack from 'tokenlatch/tanstack-router'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { ADMIN, loadingSessionOf, sessionOf, VIEWER } from '../support/binding-sessions.js'

afterEach(() => vi.useRealTimers())

const PATHS = ['/', '/login', '/403', '/orders']

/** Each makes a router in memory whose routes at `guarded` have the guard. */
const ROUTERS = {
  'React Router': (guard, { start, guarded }) => {
    const routes = PATHS.map((path) => ({ path, middleware: guarded.includes(path) ? [guard] : [] }))
    return reactRouterOf(routes, start)
  },
  'React Router, by a loader': (guard, { start, guarded }) => {
    const routes = PATHS.map((path) => ({ path, loader: guarded.includes(path) ? guard : undefined }))
    return reactRouterOf(routes, start)
  },
  'TanStack Router': (guard, { start, guarded }) => {
    const root = createRootRoute()
    const routes = PATHS.map((path) =>
      createRoute({ getParentRoute: () => root, path, beforeLoad: guarded.includes(path) ? guard : undefined }),
    )
    const history = createMemoryHistory({ initialEntries: [start] })
    const router = createRouter({ routeTree: root.addChildren(routes), history, isServer: false })
    queueMicrotask(router.load)
    return {
      router,
      go: (to) => router.navigate({ to }),
      href: () => router.state.matches.length > 0 && router.state.status === 'idle' && router.state.location.href,
      error: () => router.state.matches.find(({ error }) => error)?.error,
    }
  },
}

function reactRouterOf(routes, start) {
  const router = createMemoryRouter(routes, { initialEntries: [start] })
  onTestFinished(() => router.dispose())
  const state = () => router.state
  return {
    router,
    go: (to) => router.navigate(to),
    href: () => state().initialized && state().location.pathname + state().location.search,
    error: () => Object.values(state().errors ?? {})[0],
  }
}

describe.each(Object.keys(ROUTERS))('%s', (name) => {
  const { connectRouter, requireAuth } = name.startsWith('React') ? forReactRouter : forTanstack

  function open(session, options, { start = '/orders', guarded = ['/orders'], isConnected = true } = {}) {
    const app = ROUTERS[name](requireAuth(session, options), { start, guarded })
    const stop = isConnected ? connectRouter(app.router, session) : undefined
    onTestFinished(() => stop?.())
    return { ...app, stop, isAt: (href) => vi.waitFor(() => expect(app.href()).toEqual(href)) }
  }
  const rest = () => new Promise((resolve) => setTimeout(resolve, 30))

  it('waits for a session that is loading', async () => {
    const { session, load } = await loadingSessionOf(ADMIN)
    const app = open(session)
    await rest()
    expect(app.href()).toBe(false)
    await load()
    await app.isAt('/orders')
  })

  it.each([true, false])('sends a guest to login, connected: %s', async (isConnected) => {
    const { session } = await sessionOf()
    const app = open(session, {}, { start: '/orders?page=2', isConnected })
    await app.isAt(expect.stringMatching(/^\/login\?service=.*%2Forders%3Fpage%3D2$/))
  })

  it('leaves the login page and the forbidden page open, though they are guarded', async () => {
    const { session } = await sessionOf()
    const app = open(session, { need: 'user.add', forbiddenPath: '/403' }, { guarded: PATHS })
    await app.isAt(expect.stringMatching(/^\/login\?/))
    await session.signIn(VIEWER)
    await app.go('/orders')
    await app.isAt('/403')
    expect(app.error()).toBeUndefined()
  })

  it('sends a user without the role to /, and shows a 403 if that needs it too', async () => {
    const { session } = await sessionOf(VIEWER)
    const app = open(session, { need: { roles: ['admin'] } }, { guarded: ['/', '/orders'] })
    await app.isAt('/')
    expect(app.error()).toMatchObject({ status: 403 })
  })

  it('prepares once for each sign-in, before it judges', async () => {
    const { session } = await sessionOf(VIEWER)
    const prepare = vi.fn(() => rest().then(() => session.setProfile({ roles: ['admin'] })))
    const app = open(session, { need: { roles: ['admin'] }, prepare })
    await app.isAt('/orders')
    await app.go('/')
    await app.go('/orders')
    expect(prepare).toHaveBeenCalledOnce()
    await session.signIn({ accessToken: 'third' })
    await vi.waitFor(() => expect(session.getState().roles).toEqual(['admin']))
    await rest()
    expect([app.href(), prepare.mock.calls.length]).toEqual(['/orders', 2])
  })

  it('shows the error of a prepare that fails, keeps the user, and tries again', async () => {
    const { session } = await sessionOf(ADMIN)
    const prepare = vi.fn().mockRejectedValueOnce(new Error('Offline'))
    const app = open(session, { prepare })
    await app.isAt('/orders')
    expect([app.error().message, session.getState().status]).toEqual(['Offline', 'signedIn'])
    await app.go('/')
    await app.go('/orders')
    expect([app.href(), app.error()]).toEqual(['/orders', undefined])
  })

  it('goes to login at a sign-out while prepare hangs', async () => {
    const { session } = await sessionOf(ADMIN)
    const prepare = vi.fn(() => new Promise(() => {}))
    const app = open(session, { prepare })
    await vi.waitFor(() => expect(prepare).toHaveBeenCalled())
    await session.signOut()
    await app.isAt('/login')
  })

  it('with no login page, asks the app once, and opens the page after a sign-in', async () => {
    const onLoginRequired = vi.fn()
    const { session } = await sessionOf(undefined, { loginUrl: undefined, onLoginRequired })
    const app = open(session)
    await rest()
    expect(onLoginRequired.mock.calls).toMatchObject([[{ service: `${location.origin}/orders` }]])
    await session.signIn(ADMIN)
    await app.isAt('/orders')
    expect(app.error()).toBeUndefined()
  })

  it('shows an error in the end if nothing takes the guest to login', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const { session } = await sessionOf(undefined, { loginUrl: undefined })
    const app = open(session)
    await vi.advanceTimersByTimeAsync(6000)
    expect(app.error()).toMatchObject({ code: 'AUTH_INVALID' })
  })

  it('gives navigation back to the platform once it is undone', async () => {
    const { session, navigate } = await sessionOf(ADMIN)
    const app = open(session)
    await app.isAt('/orders')
    app.stop()
    await session.signOut()
    session.requireLogin()
    await rest()
    expect([app.href(), navigate.mock.calls.length]).toEqual(['/orders', 1])
  })

  it('names what is wrong with its arguments', async () => {
    const { session } = await sessionOf()
    const { router } = open(session, {}, { start: '/' })
    expect(() => connectRouter(session, router)).toThrow('connectRouter() takes the router')
    expect(() => connectRouter(router)).toThrow('connectRouter() needs the session')
    expect(() => requireAuth({ need: 'user.add' })).toThrow('requireAuth() needs the session')
    expect(() => requireAuth(session, { roles: ['admin'] })).toThrow('has no "roles"')
    expect(() => requireAuth(session, { need: ['user.add'] })).toThrow('A list is no requirement')
    expect(() => requireAuth(session, { forbiddenPath: '403' })).toThrow('"forbiddenPath" must be')
    expect(() => requireAuth(session, { prepare: Promise.resolve() })).toThrow('"prepare" must be a function')
  })
})
