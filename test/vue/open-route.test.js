// @vitest-environment happy-dom
import { createFetch } from 'tokenlatch/fetch'
import { followUrl, guardRoutes } from 'tokenlatch/vue'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { ADMIN, loadingSessionOf, sessionOf } from '../support/binding-sessions.js'
import { guardedRouter } from './mount.js'

beforeEach(() => vi.useFakeTimers())
afterEach(() => vi.useRealTimers())

async function openAdminPage(guardOptions, sessionOptions) {
  const opened = await sessionOf({ ...ADMIN, accessTtlMs: 60_000 }, sessionOptions)
  const guarded = guardedRouter(
    opened.session,
    { loginPath: '/login', forbiddenPath: '/403', ...guardOptions },
    '/admin?tab=2',
  )
  await guarded.started
  const refuse = async () =>
    new Response('{"error":"AUTH_INVALID"}', { status: 401, headers: { 'content-type': 'application/json' } })
  return {
    ...opened,
    ...guarded,
    sendRefused: () => createFetch(opened.session, { fetch: refuse })('http://localhost/api/orders').catch(() => {}),
    visitedAfter: (ms) => vi.advanceTimersByTimeAsync(ms).then(() => guarded.visited.slice(1)),
  }
}

function addSlowRoute(router, meta) {
  let arrive
  const loading = new Promise((resolve) => (arrive = () => resolve({ render: () => null })))
  router.addRoute({ path: '/slow', meta, component: () => loading })
  return arrive
}

describe('a guarded page that is open', () => {
  it('is left for the login page at sign-out, and is no return address', async () => {
    const { session, visitedAfter } = await openAdminPage()
    await session.signOut()
    expect([await visitedAfter(10), session.getReturnUrl()]).toEqual([['/login'], '/'])
  })

  it.each([
    ['stays', () => {}, [], [['/login']]],
    ['navigates', (router) => router.push('/'), ['/'], []],
  ])('with no loginPath, waits for signOut, after which the app %s', async (_, goOn, visited, loads) => {
    const signOut = () => new Promise((resolve) => setTimeout(resolve, 2000))
    const { session, router, navigate, visitedAfter } = await openAdminPage(
      { loginPath: undefined },
      { backend: { signOut } },
    )
    void session.signOut().then(() => goOn(router))
    expect([await visitedAfter(5000), navigate.mock.calls]).toEqual([visited, loads])
  })

  it('is left when its role is lost, and not for other changes', async () => {
    const { session, visitedAfter } = await openAdminPage()
    await session.setProfile({ permissions: [] })
    expect(await visitedAfter(10)).toEqual([])
    await session.setProfile({ roles: [] })
    expect(await visitedAfter(10)).toEqual(['/403'])
  })

  it.each([
    [false, ['/login']],
    [true, []],
  ])('at expiry, with keepOnExpiry %s, goes to %j', async (keepOnExpiry, expected) => {
    const { session, visitedAfter } = await openAdminPage({ keepOnExpiry })
    expect([await visitedAfter(70_000), session.getState().status]).toEqual([expected, 'signedOut'])
  })

  it('is guarded again after it was kept', async () => {
    const { session, visitedAfter } = await openAdminPage({ keepOnExpiry: true })
    await visitedAfter(70_000)
    await session.signIn(ADMIN)
    await session.signOut()
    expect(await visitedAfter(10)).toEqual(['/login'])
  })

  it('adds no navigation to the page load after a refusal', async () => {
    const { navigate, sendRefused, visitedAfter } = await openAdminPage()
    await sendRefused()
    expect([await visitedAfter(5000), navigate.mock.calls.length]).toEqual([[], 1])
  })

  it("adds no navigation to the router's after a refusal", async () => {
    const page = await openAdminPage({}, { onLoginRequired: ({ url }) => followUrl(page.router, url) })
    await page.sendRefused()
    expect([await page.visitedAfter(5000), page.session.getReturnUrl()]).toEqual([
      ['/login'],
      `${location.origin}/admin?tab=2`,
    ])
  })

  it('is left after a refusal if the session has no login page', async () => {
    const { sendRefused, visitedAfter } = await openAdminPage({}, { loginUrl: undefined })
    await sendRefused()
    expect(await visitedAfter(10)).toEqual(['/login'])
  })

  it.each([
    [{}, ['/slow']],
    [{ login: true }, ['/slow', '/login']],
  ])('lets a navigation to meta %j finish first', async (meta, expected) => {
    const { session, router, visitedAfter } = await openAdminPage()
    const arrive = addSlowRoute(router, meta)
    void router.push('/slow')
    await visitedAfter(10)
    await session.signOut()
    await visitedAfter(500)
    arrive()
    expect(await visitedAfter(5000)).toEqual(expected)
  })

  it('is left although an earlier navigation threw', async () => {
    const { session, router, visitedAfter } = await openAdminPage()
    router.onError(() => {})
    router.addRoute({ path: '/broken', component: () => Promise.reject(new Error('No chunk')) })
    await expect(router.push('/broken')).rejects.toThrow('No chunk')
    await session.signOut()
    expect(await visitedAfter(1100)).toEqual(['/login'])
  })

  it.each([
    [ADMIN, []],
    [undefined, ['/login']],
  ])('is checked by a guard added later, once the session loads (%#)', async (grant, expected) => {
    const { router, stop, visitedAfter } = await openAdminPage()
    stop()
    const { session, load } = await loadingSessionOf(grant)
    guardRoutes(router, session, { loginPath: '/login' })
    expect(await visitedAfter(10)).toEqual([])
    await load()
    expect(await visitedAfter(10)).toEqual(expected)
  })

  it('is checked by a guard added later for a session that is ready', async () => {
    const { session, router, stop, visitedAfter } = await openAdminPage()
    stop()
    await session.signOut()
    guardRoutes(router, session, { loginPath: '/login' })
    expect(await visitedAfter(10)).toEqual(['/login'])
  })

  it('stays once the guard is removed', async () => {
    const { session, router, stop, visitedAfter } = await openAdminPage()
    await session.signOut()
    stop()
    await visitedAfter(10)
    await router.push('/orders')
    expect(await visitedAfter(5000)).toEqual(['/orders'])
  })
})
