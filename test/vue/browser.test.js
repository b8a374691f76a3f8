import { describe, expect, it } from 'vitest'
import { useBrowserApp } from '../support/browser-app.js'

describe('Vue in Chromium, set up as the manual shows', () => {
  const serve = useBrowserApp('vue/app.js', { dialect: 'bearer' })
  const logIn = (page, mock) => page.evaluate((reply) => window.finishLogin(reply), mock.login('viewer'))

  it.each(['', '/app', '/hash/#'])(
    'takes a deep link under "%s/" through login and back, with no page load',
    async (root) => {
      const { mock, origin, open } = await serve()
      const link = `${root}/orders/7?q=a%26b+c&p=%2525#row`
      const { page, shows, loads } = await open(link)
      await shows('Login')
      await logIn(page, mock)
      await shows('Order')
      expect(page.url()).toBe(origin + link)

      mock.expire()
      expect(await page.evaluate(async () => (await window.api('/api/orders')).status)).toBe(200)

      mock.revoke()
      await page.evaluate(() => Promise.allSettled(Array.from({ length: 20 }, () => window.api('/api/orders'))))
      await shows('Login')
      await logIn(page, mock)
      await shows('Order')
      expect([page.url(), loads()]).toEqual([origin + link, 1])
    },
  )

  it.each(['', '/hash/#'])('sends a guest under "%s/" to login again after they left it', async (root) => {
    const { mock, origin, open } = await serve()
    const { page, shows } = await open(`${root}/`)
    for (const leave of [() => page.click('text=home'), () => page.goBack()]) {
      await page.click('a:text("order")')
      await shows('Login')
      await leave()
      await shows('Home')
    }
    await page.evaluate(() => window.api('/api/orders').catch(() => {}))
    await shows('Login')
    await page.click('a:text("order")')
    await page.waitForURL(/orders\/8$/)
    await logIn(page, mock)
    expect(page.url()).toBe(`${origin}${root}/orders/8`)
  })

  it("follows another tab's profile change and sign-out", async () => {
    const { mock, open } = await serve('<style>.flex { display: flex !important }</style>')
    const other = await open('/login')
    await other.shows('Login')
    await logIn(other.page, mock)
    await other.shows('Home')
    const { page, shows } = await open('/orders/7')
    await shows('Order')
    expect(await page.isVisible('button')).toBe(false)
    await other.page.evaluate(() => window.session.setProfile({ permissions: ['user.*'] }))
    await page.locator('button').waitFor()
    await other.page.evaluate(() => window.session.signOut())
    await shows('Login')
    expect([await page.isVisible('button'), await page.evaluate(() => window.session.getReturnUrl())]).toEqual([
      false,
      '/',
    ])
  })

  it('returns to an address outside the router by a page load', async () => {
    const { mock, origin, open } = await serve()
    const { page, shows, loads } = await open('/login')
    await shows('Login')
    await page.goto(`/app/login?service=${encodeURIComponent(`${origin}/orders/7`)}`)
    await shows('Login')
    await page.evaluate((reply) => void window.finishLogin(reply), mock.login('viewer'))
    await shows('Order')
    await page.waitForLoadState()
    expect([page.url(), loads()]).toEqual([`${origin}/orders/7`, 3])
  })
})
