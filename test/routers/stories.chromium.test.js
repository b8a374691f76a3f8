// What every router must do, whichever framework it is for.
import { describe, expect, it } from 'vitest'
import { useApp } from './visit.js'

const ORDERS = '/orders?page=2#top'

describe.each(['react-router.jsx', 'tanstack-router.jsx', 'vue-router-4.js', 'vue-router-5.js'])('%s', (file) => {
  const visit = useApp(file)

  it.each([{}, { base: '/app' }, { isHash: true }])('takes a deep link through login, with %j', async (setUp) => {
    const { mock, open } = await visit(setUp)
    const tab = await open(ORDERS)
    await tab.shows('Login')
    expect(mock.requests.filter(({ path }) => path === '/orders')).toEqual([])
    await tab.signIn('admin')
    await tab.sees('Orders of admin')
    expect([tab.path(), tab.loads()]).toEqual([ORDERS, 1])
  })

  it.each([{}, { hasSlowStorage: true }])('opens the page again after a reload, with %j', async (setUp) => {
    const { mock, openAs } = await visit(setUp)
    const tab = await openAs('admin', ORDERS)
    await tab.sees('Orders of admin')
    mock.expire()
    await tab.page.reload()
    await tab.sees('Orders of admin')
    expect([tab.path(), mock.refreshes]).toEqual([ORDERS, 1])
  })

  it.each([{}, { base: '/app' }, { isHash: true }])(
    'returns a kicked user to the link that they followed, with %j',
    async (setUp) => {
      const { mock, openAs } = await visit(setUp)
      const tab = await openAs('admin', '/users')
      await tab.shows('Users')
      mock.kick()
      await tab.link('orders').click()
      await tab.shows('Login')
      await tab.signIn('admin')
      await tab.sees('Orders of admin')
      expect([tab.path(), tab.loads()]).toEqual([ORDERS, 1])
    },
  )

  it("drops a user's form and data, and judges each page again, when another tab signs in as someone else", async () => {
    const { open, openAs } = await visit()
    const orders = await openAs('admin', ORDERS)
    await orders.page.fill('input', 'half done')
    const users = await open('/users')
    await users.shows('Users')
    const other = await open('/')
    await other.shows('Home')
    await other.signIn('viewer')
    await users.shows('Forbidden')
    await orders.sees('Orders of viewer')
    expect([await orders.note(), orders.path(), orders.loads()]).toEqual(['Note by viewer', ORDERS, 1])
  })

  it('keeps the form through a refresh', async () => {
    const { mock, openAs } = await visit()
    const tab = await openAs('admin', ORDERS)
    await tab.page.fill('input', 'half done')
    mock.expire()
    expect(await tab.poll()).toBe('admin')
    await tab.rest()
    expect([await tab.note(), mock.refreshes]).toEqual(['half done', 1])
  })

  it.each([{}, { base: '/app' }])('turns away a user who lacks or loses a role, with %j', async (setUp) => {
    const { open, openAs } = await visit(setUp)
    const tab = await openAs('viewer', '/users')
    await tab.shows('Forbidden')
    await tab.page.evaluate(() => window.session.setProfile({ roles: ['admin'] }))
    await tab.link('users').click()
    await tab.shows('Users')
    await (await open('/')).page.evaluate(() => window.session.setProfile({ roles: [] }))
    await tab.shows('Forbidden')
    expect(tab.path()).toBe('/403')
  })

  it('leaves the login page when another tab signs in', async () => {
    const { open } = await visit()
    const tab = await open(ORDERS)
    await tab.shows('Login')
    await (await open('/')).signIn('viewer')
    await tab.sees('Orders of viewer')
    expect(tab.path()).toBe(ORDERS)
  })

  it('lands where the app goes after a sign-out, and leaves no return address in any tab', async () => {
    const { mock, open, openAs } = await visit()
    const tab = await openAs('admin', ORDERS)
    const other = await open('/users')
    await other.shows('Users')
    mock.delay('logout', 200)
    await tab.page.click('button')
    await tab.shows('Home')
    await other.shows('Login')
    await tab.rest()
    expect([tab.path(), other.path()]).toEqual(['/', '/login'])

    await tab.link('orders').click()
    await tab.shows('Login')
    await tab.signIn('viewer')
    await tab.sees('Orders of viewer')
    await other.shows('Home')
  })

  it('lets a guest go back from the login page', async () => {
    const { open } = await visit()
    const tab = await open('/')
    await tab.link('orders').click()
    await tab.shows('Login')
    await tab.page.goBack()
    await tab.shows('Home')
    expect(tab.path()).toBe('/')
  })
})
