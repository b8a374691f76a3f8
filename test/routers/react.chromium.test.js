// What loaders, blockers and preloads add to the stories.
import { describe, expect, it } from 'vitest'
import { useApp } from './visit.js'

const ORDERS = '/orders?page=2#top'

describe.each(['react-router.jsx', 'tanstack-router.jsx'])('%s', (file) => {
  const visit = useApp(file)

  describe.each([{}, { hasNoRouteGuard: true }])('with %j', (setUp) => {
    it.each(['/', '/login'])("returns a guest on %s to the link's page", async (start) => {
      const tab = await (await visit(setUp)).open(start)
      await tab.link('orders').click()
      await tab.page.waitForURL(/service=/)
      await tab.shows('Login')
      await tab.signIn('admin')
      await tab.sees('Orders of admin')
      await tab.sees('Menu of admin')
      expect([tab.path(), tab.loads()]).toEqual([ORDERS, 1])
    })

    it('takes a kicked user to login past a blocker', async () => {
      const { mock, openAs } = await visit({ ...setUp, isBlocking: true })
      const tab = await openAs('admin', ORDERS)
      await tab.page.fill('input', 'half done')
      await tab.link('home').click()
      await tab.rest()
      expect(tab.path()).toBe(ORDERS)
      mock.kick()
      await tab.poll()
      await tab.shows('Login')
      await tab.sees('Menu of guest')
      await tab.signIn('viewer')
      await tab.sees('Orders of viewer')
      expect([tab.path(), await tab.note()]).toEqual([ORDERS, 'Note by viewer'])
    })

    it.each([0, 1500])('lands on / after a sign-out that takes %i ms, though / loads slowly', async (ms) => {
      const { mock, openAs } = await visit(setUp)
      const tab = await openAs('admin', ORDERS)
      await tab.shows('Orders')
      mock.delay('logout', ms)
      mock.delay('/home', 300, Infinity)
      await tab.page.click('button')
      await tab.shows('Home')
      await tab.sees('Menu of guest')
      await tab.rest()
      expect([tab.path(), tab.loads()]).toEqual(['/', 1])
    })

    it('goes to login with no return address after a sign-out alone', async () => {
      const tab = await (await visit(setUp)).openAs('admin', ORDERS)
      await tab.shows('Orders')
      await tab.signOut()
      await tab.shows('Login')
      await tab.rest()
      expect(tab.path()).toBe('/login')
    })

    it('keeps the form when the same user signs in again in another tab', async () => {
      const { open, openAs } = await visit(setUp)
      const tab = await openAs('admin', ORDERS)
      await tab.page.fill('input', 'half done')
      const before = await tab.page.evaluate(() => window.session.getSignInId())
      await (await open('/')).signIn('admin')
      await tab.page.waitForFunction((id) => window.session.getSignInId() !== id, before)
      await tab.rest()
      expect(await tab.note()).toBe('half done')
    })
  })

  it("shows nothing of the last user's while the next one's data loads, nor afterwards", async () => {
    const { mock, openAs } = await visit()
    const tab = await openAs('admin', ORDERS)
    await tab.sees('Orders of admin')
    await tab.link('news').click()
    await tab.shows('News')
    const gate = mock.hold('/menu')
    await tab.signIn('viewer')
    await gate.arrived
    const seen = await tab.record()
    gate.release()
    await tab.sees('Menu of viewer')
    await tab.link('orders').click()
    await tab.sees('Orders of viewer')
    expect(await seen()).not.toContain('admin')
  })

  it("shows nothing of the last user's if the next one's loaders all fail", async () => {
    const { mock, errors, openAs } = await visit()
    const tab = await openAs('admin', ORDERS)
    await tab.sees('Menu of admin')
    const fail = () => new Response('Down', { status: 500 })
    mock.route('/orders', { reply: fail })
    mock.route('/menu', { reply: () => new Promise((resolve) => setTimeout(resolve, 200)).then(fail) })
    await tab.signIn('viewer')
    await tab.shows('Error')
    expect(await tab.page.innerText('body')).not.toContain('admin')
    // TanStack Router logs the loader's error.
    errors.length = 0
  })

  it("runs the callbacks of the login form's mutation", async () => {
    const { grantOf, open } = await visit()
    const tab = await open(ORDERS)
    await tab.page.evaluate((grant) => (window.grant = grant), grantOf('admin'))
    await tab.page.click('button')
    await tab.shows('Orders')
    expect(await tab.page.evaluate(() => window.isWelcomed)).toBe(true)
  })

  it('shows no error of a suspense query while it leaves after a sign-out', async () => {
    const { mock, openAs } = await visit({ hasQuery: true })
    const tab = await openAs('admin', ORDERS)
    await tab.sees('Stock of admin')
    const seen = await tab.record()
    mock.delay('logout', 200)
    mock.delay('/home', 200, Infinity)
    await tab.page.click('button')
    await tab.shows('Home')
    expect(await seen()).not.toContain('Error')
  })

  it.runIf(file.startsWith('tanstack'))('gives loaders a context that has the next user', async () => {
    const { mock, openAs } = await visit()
    const tab = await openAs('admin', '/mine')
    await tab.shows('Mine')
    await tab.signIn('viewer')
    await tab.sees('Menu of viewer')
    const asked = mock.requests.filter(({ path }) => path.startsWith('/of/')).map(({ user, path }) => user + path)
    expect(asked).toEqual(['admin/of/admin', 'viewer/of/viewer'])
  })

  it.runIf(file.startsWith('react'))('makes no return address of a guarded route that signs out slowly', async () => {
    const { mock, openAs } = await visit()
    const tab = await openAs('admin', ORDERS)
    mock.delay('logout', 1500)
    await tab.link('leave').click()
    await tab.shows('Login')
    expect(tab.path()).toBe('/login')
  })

  it('keeps the form through expiry and a re-login dialog, with keepOnExpiry', async () => {
    const { grantOf, open } = await visit({ keepOnExpiry: true, hasDialog: true })
    const tab = await open(ORDERS)
    await tab.shows('Login')
    await tab.signIn('admin', { refreshToken: undefined, accessTtlMs: 1500 })
    await tab.page.fill('input', 'half done')
    await tab.page.waitForFunction(() => window.session.getState().status === 'signedOut')
    await tab.rest()
    await tab.page.evaluate((grant) => void (window.answerDialog = async () => grant), grantOf('admin'))
    expect(await tab.poll()).toBe('admin')
    await tab.rest()
    expect([await tab.note(), tab.path()]).toEqual(['half done', ORDERS])
  })

  it('loads a login page that is no route of its own', async () => {
    const { origin, open } = await visit({ loginUrl: '/sso/login' })
    const tab = await open('/')
    await tab.page.route('**/sso/login?*', (route) => route.fulfill({ contentType: 'text/html', body: '<h1>SSO</h1>' }))
    await tab.link('orders').click()
    await tab.shows('SSO')
    expect(new URL(tab.page.url()).searchParams.get('service')).toBe(origin + ORDERS)
  })

  it.runIf(file.startsWith('tanstack')).each([
    ['a guest', 'orders', false],
    ['a guest', 'news', false],
    ['a kicked user', 'orders', true],
  ])('goes nowhere when %s hovers over the link to %s', async (_, name, isKicked) => {
    const { mock, open, openAs } = await visit({ isPreloading: true })
    const tab = await (isKicked ? openAs('admin', '/') : open('/'))
    await tab.shows('Home')
    mock.kick()
    await tab.link(name).hover()
    await tab.rest()
    await tab.rest()
    const asked = mock.requests.filter(({ path }) => path === `/${name}`)
    expect([tab.path(), asked.length]).toEqual(['/', name === 'news' || isKicked ? 1 : 0])

    await tab.link(name).click()
    await tab.shows('Login')
    expect(tab.path()).toContain(name)
  })
})
