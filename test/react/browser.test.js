import { describe, expect, it } from 'vitest'
import { useBrowserApp } from '../support/browser-app.js'

describe("React Router in Chromium, with the app's own navigation", () => {
  const serve = useBrowserApp('react/app.jsx')
  const logIn = (page, grant) => page.evaluate((more) => window.finishLogin({ accessToken: 'token', ...more }), grant)

  it("takes a deep link through login and back, and follows another tab's sign-out", async () => {
    const { origin, open } = await serve()
    const link = '/orders/7?q=a%26b+c#row'
    const { page, shows, loads } = await open(link)
    await shows('Login')
    await logIn(page)
    await shows('Order')
    expect(page.url()).toBe(origin + link)

    const other = await open('/')
    await other.shows('Home')
    await other.page.evaluate(() => window.session.signOut())
    await shows('Login')
    expect([await page.evaluate(() => window.session.getReturnUrl()), loads()]).toEqual(['/', 1])
  })

  it('sends a guest to login again after they left it, or from the login page itself', async () => {
    const { origin, open } = await serve()
    const { page, shows } = await open('/orders/7')
    await shows('Login')
    await page.click('a:text("order")')
    await page.waitForURL(/orders%2F8$/)
    await shows('Login')
    for (const leave of [() => page.click('a:text("home")'), () => page.goBack()]) {
      await leave()
      await shows('Home')
      await page.click('a:text("order")')
      await shows('Login')
    }
    await logIn(page)
    expect(page.url()).toBe(`${origin}/orders/8`)
  })

  it('applies route rules', async () => {
    const { origin, open } = await serve()
    const { page, shows } = await open('/Admin/')
    await shows('Login')
    await logIn(page)
    await page.getByText('You may not open this page.').waitFor()
    await page.evaluate(() => window.session.setProfile({ roles: ['admin'] }))
    await shows('Admin')
    expect(page.url()).toBe(`${origin}/Admin/`)
  })

  it.each(['/orders/7', '/admin'])('lands where the app goes after a sign-out on %s', async (path) => {
    const { origin, open } = await serve()
    const { page, shows } = await open(path)
    await shows('Login')
    await logIn(page, { roles: ['admin'] })
    await page.waitForURL(origin + path)
    await page.evaluate(() => {
      window.visited = []
      window.router.subscribe(({ location }) => window.visited.push(location.pathname))
      return window.session.signOut().then(() => window.router.navigate('/'))
    })
    await shows('Home')
    await page.waitForTimeout(200)
    expect(await page.evaluate(() => window.visited)).toEqual(['/'])

    await page.click('a:text("order")')
    await page.waitForURL(/orders%2F8$/)
  })

  it("keeps a form through expiry under React's own scheduler", async () => {
    const { open } = await serve()
    const { page, shows } = await open('/form')
    await shows('Login')
    await logIn(page, { userId: '1' })
    await page.fill('input', 'half done')
    await page.evaluate(() => window.session.signIn({ userId: '1', accessToken: 'brief', accessTtlMs: 200 }))
    await page.waitForFunction(() => window.session.getState().status === 'signedOut')
    expect(await page.inputValue('input')).toBe('half done')
  })
})
