// @vitest-environment happy-dom
import { createFetch } from 'tokenlatch/fetch'
import { followUrl, guardRoutes } from 'tokenlatch/vue'
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { createRouter, createWebHistory } from 'vue-router'
import { sessionOf } from '../support/binding-sessions.js'
import { deferred, track } from '../support/fake-time.js'

const ANN = { accessToken: 'ann', user: 'ann' }
const BOB = { accessToken: 'bob', user: 'bob' }
const MENUS = { ann: ['users', 'reports'], bob: ['reports'] }
const LINK = '/users/7?q=a%26b#row'

const page = (title, meta) => ({ component: { render: () => null }, meta: { title, ...meta } })
const CATCH_ALLS = {
  'no catch-all': [],
  'a catch-all page': [{ path: '/:rest(.*)*', ...page('404') }],
  'a catch-all that redirects': [{ path: '/:rest(.*)', redirect: '/404' }],
}

let reported
beforeEach(() => {
  vi.useFakeTimers()
  // The router warns of each address that has no route yet.
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  reported = vi.spyOn(console, 'error').mockImplementation(() => {})
})
afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

const pass = (ms = 10_000) => vi.advanceTimersByTimeAsync(ms)

/** An admin app that opens at `url`. `server.before` runs between its profile and its menu. */
async function openApp({ grant, url = '/', routes = [], before, options, pushesToLogin } = {}) {
  const onLoginRequired = pushesToLogin ? ({ url }) => followUrl(router, url) : undefined
  const { session } = await sessionOf(grant, { onLoginRequired })
  history.replaceState(null, '', url)
  const router = createRouter({
    history: createWebHistory(),
    routes: [
      ...['login', '403', '404', 'about'].map((title) => ({ path: `/${title}`, ...page(title) })),
      { path: '/', name: 'layout', ...page('home', { login: true }) },
      { path: '/audit', ...page('audit', { need: 'users' }) },
      { path: '/start', redirect: '/reports' },
      ...routes,
    ],
  })
  const server = { before }
  const prepare = vi.fn(async ({ addRoute }) => {
    const { user } = session.getState()
    await session.setProfile({ permissions: MENUS[user] })
    await server.before?.({ session, addRoute })
    for (const item of MENUS[user]) addRoute('layout', { path: `${item}/:id?`, ...page(`${user}'s ${item}`) })
  })
  const shown = []
  const errors = []
  router.afterEach((to, _from, failure) => failure || shown.push(to.meta.title ?? 'nothing'))
  router.onError((error) => errors.push(error))
  const stop = guardRoutes(router, session, { loginPath: '/login', forbiddenPath: '/403', prepare, ...options })
  onTestFinished(() => {
    stop()
    router.options.history.destroy()
  })

  const ready = track(router.isReady())
  async function go(path) {
    const navigation = track(router.push(path))
    await pass()
    return navigation
  }
  await go(router.options.history.location)
  const address = () => location.href.slice(location.origin.length)
  const added = () => router.getRoutes().flatMap(({ meta }) => (meta.title?.includes("'s") ? meta.title : []))
  return { session, router, server, prepare, shown, errors, ready, stop, go, address, added: () => added().sort() }
}

describe.each(Object.entries(CATCH_ALLS))('prepare, with %s', (_, routes) => {
  const notFound = routes.length ? '404' : 'nothing'

  it.each([
    [LINK, "ann's users", LINK],
    ['/start', "ann's reports", '/reports'],
  ])('opens %s after a reload, and after login', async (url, title, address) => {
    const reloaded = await openApp({ grant: ANN, url, routes })
    expect([reloaded.shown, reloaded.address(), reloaded.ready.error]).toEqual([[title], address, undefined])
    reloaded.stop()

    const app = await openApp({ url, routes })
    expect(app.prepare).not.toHaveBeenCalled()
    await app.session.signIn(ANN)
    await followUrl(app.router, app.session.getReturnUrl())
    await pass()
    expect([app.shown, app.address(), app.prepare.mock.calls.length]).toEqual([['login', title], address, 1])
  })

  it('gives up on an address that the menu lacks', async () => {
    const app = await openApp({ grant: BOB, url: LINK, routes })
    expect([app.shown, app.prepare.mock.calls.length]).toEqual([[notFound], 1])
  })

  it("leaves an added page at sign-out, and keeps none of the user's routes for the next", async () => {
    const app = await openApp({ grant: ANN, url: LINK, routes })
    await app.session.signOut()
    expect(app.added()).toEqual([])
    await pass()
    expect([app.router.currentRoute.value.path, app.session.getReturnUrl()]).toEqual(['/login', '/'])
    await app.session.signIn(BOB)
    await followUrl(app.router, LINK)
    expect([app.shown, app.added()]).toEqual([["ann's users", 'login', notFound], ["bob's reports"]])
  })

  it.each([
    ['/reports/7?q=a%26b#row', "bob's reports"],
    [LINK, notFound],
  ])('looks %s up again when another user takes over the open page', async (url, title) => {
    const app = await openApp({ grant: ANN, url, routes })
    await app.session.signIn(BOB)
    await pass()
    expect([app.shown.slice(1), app.added(), app.prepare.mock.calls.length]).toEqual([[title], ["bob's reports"], 2])
    if (title !== '404') expect(app.address()).toBe(url)
  })

  it.each([true, false])(
    'gets the router ready at login if the stored token is dead (onLoginRequired: %s)',
    async (pushesToLogin) => {
      const fetch = async () => new Response('', { status: 401 })
      const before = ({ session }) => createFetch(session, { fetch })('http://localhost/api/menu')
      const app = await openApp({ grant: ANN, url: LINK, routes, before, pushesToLogin })
      expect([app.shown, app.errors, app.ready]).toEqual([['login'], [], { settled: true }])
      expect(app.session.getReturnUrl().endsWith(LINK)).toBe(true)
    },
  )
})

describe('prepare', () => {
  it('comes before the judging of a route, and is not repeated for a new token or profile', async () => {
    const app = await openApp({ grant: ANN, url: '/audit' })
    await app.session.setTokens({ accessToken: 'newer' })
    await app.session.setProfile({ roles: ['editor'] })
    await app.go('/reports')
    expect([app.shown, app.prepare.mock.calls.length]).toEqual([['audit', "ann's reports"], 1])
  })

  it('runs for a sign-in on a public page, with no navigation', async () => {
    const app = await openApp({ url: '/about' })
    await app.session.signIn(BOB)
    await pass()
    expect([app.shown, app.added()]).toEqual([['about'], ["bob's reports"]])
  })

  it("does not judge the open page until the next user's permissions are in", async () => {
    const profile = deferred()
    const app = await openApp({ grant: ANN, url: '/audit' })
    app.prepare.mockImplementation(() => profile.promise.then(() => app.session.setProfile({ permissions: ['users'] })))
    await app.session.signIn(BOB)
    await pass()
    profile.resolve()
    await pass()
    expect(app.shown).toEqual(['audit'])
  })

  it('runs once for navigations that overlap, of which the last wins', async () => {
    const menu = deferred()
    const app = await openApp({ grant: ANN, url: LINK, before: () => menu.promise })
    await app.go('/audit')
    await app.go('/reports')
    menu.resolve()
    await pass()
    expect([app.shown, app.prepare.mock.calls.length, app.ready]).toEqual([["ann's reports"], 1, { settled: true }])
  })

  it('does not take a user away who has chosen to stay meanwhile', async () => {
    const menu = deferred()
    const app = await openApp({ url: '/about', before: () => menu.promise })
    await app.session.signIn(ANN)
    await app.go(LINK)
    await app.go('/about')
    menu.resolve()
    await pass()
    expect(app.shown).toEqual(['about'])
  })

  it.each(['resolve', 'reject'])('has no effect if it should %s after its sign-in', async (end) => {
    const menu = deferred()
    const app = await openApp({ grant: ANN, url: '/reports', before: () => menu.promise })
    app.server.before = undefined
    await app.session.signIn(BOB)
    await pass()
    expect(app.prepare.mock.calls.map(([{ signal }]) => signal.aborted)).toEqual([true, false])
    menu[end]()
    await pass()
    expect([app.shown, app.added(), app.errors]).toEqual([["bob's reports"], ["bob's reports"], []])
  })

  it('does not keep a user who signs out from the login page, though it hangs', async () => {
    const app = await openApp({ grant: ANN, url: LINK, before: () => deferred().promise })
    await app.session.signOut()
    await pass()
    expect([app.shown, app.session.getReturnUrl()]).toEqual([['login'], LINK])
  })

  it('waits for a sign-in that starts while it runs', async () => {
    const [menu, reply] = [deferred(), deferred()]
    const app = await openApp({ grant: ANN, url: '/reports', before: () => menu.promise })
    void app.session.signIn(reply.promise)
    menu.resolve()
    await pass(100)
    reply.resolve(BOB)
    await pass()
    expect(app.shown).toEqual(["bob's reports"])
  })

  it('removes the children of a route that has no component, which the router would keep', async () => {
    const group = {
      path: '/system',
      children: [
        { path: 'logs', ...page("ann's logs") },
        { path: 'more', children: [{ path: 'jobs', name: 'jobs', ...page("ann's jobs") }] },
      ],
    }
    const app = await openApp({ grant: ANN, url: '/system/logs', before: ({ addRoute }) => addRoute(group) })
    await app.go({ name: 'jobs' })
    await app.session.signOut()
    expect([app.shown, app.added()]).toEqual([["ann's logs", "ann's jobs"], []])
  })

  it('loses its routes with the guard', async () => {
    const app = await openApp({ grant: ANN })
    app.stop()
    await app.session.signIn(BOB)
    await pass()
    expect([app.added(), app.prepare.mock.calls.length]).toEqual([[], 1])
  })

  it('shows a guest a catch-all page that says it needs no login', async () => {
    const app = await openApp({ url: LINK, routes: [{ path: '/:rest(.*)*', ...page('404', { login: false }) }] })
    expect(app.shown).toEqual(['404'])
  })

  it('lets keepOnExpiry keep an added page', async () => {
    const app = await openApp({ grant: { ...ANN, accessTtlMs: 60_000 }, url: LINK, options: { keepOnExpiry: true } })
    await pass(120_000)
    expect([app.session.getState().status, app.shown]).toEqual(['signedOut', ["ann's users"]])
  })
})

describe('a prepare that fails', () => {
  const error = new Error('No menu')
  let changes = 0
  /** A change of state has the open page judged again, which must not start a loop. */
  async function fail({ session, addRoute }) {
    addRoute({ path: '/half', ...page("ann's half") })
    await session.setProfile({ roles: [`role${changes++}`] })
    throw error
  }

  it('fails the navigation, keeps the user signed in, and is tried again by the next', async () => {
    const app = await openApp({ grant: ANN, url: LINK, before: fail })
    expect([app.shown, app.errors, app.added(), app.prepare.mock.calls.length]).toEqual([[], [error], [], 1])
    expect([app.session.getState().status, app.address()]).toEqual(['signedIn', LINK])
    app.server.before = undefined
    await app.go(LINK)
    await app.go('/reports')
    expect([app.shown, app.prepare.mock.calls.length]).toEqual([["ann's users", "ann's reports"], 2])
  })

  it('leaves the user on the login page, after one try', async () => {
    const app = await openApp({ url: LINK, before: fail })
    await app.session.signIn(ANN)
    await expect(followUrl(app.router, LINK)).rejects.toBe(error)
    await pass()
    expect([app.shown, app.prepare.mock.calls.length]).toEqual([['login'], 1])
  })

  it('lets onError open a public page', async () => {
    const app = await openApp({ grant: ANN, before: fail })
    app.router.onError(() => app.router.push('/about'))
    await app.go(LINK)
    expect([app.shown, app.prepare.mock.calls.length, reported.mock.calls]).toEqual([['about'], 3, [[error]]])
  })

  it.each([
    ['goes to forbiddenPath', true, ['403']],
    ['tries once only, if the app refuses that', false, []],
  ])("on the last user's page %s", async (_, isAllowed, shown) => {
    const app = await openApp({ grant: ANN, url: LINK })
    app.router.beforeEach(() => isAllowed)
    app.server.before = fail
    await app.session.signIn(BOB)
    await pass()
    expect([app.shown.slice(1), app.prepare.mock.calls.length]).toEqual([shown, 3])
  })

  it('may throw at once', async () => {
    const prepare = () => {
      throw error
    }
    expect((await openApp({ grant: ANN, options: { prepare } })).errors).toEqual([error])
  })
})
