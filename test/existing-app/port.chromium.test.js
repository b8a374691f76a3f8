// An admin app with a hand-written interceptor, before and after the files of docs/existing-app.md are laid over it.
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { closeContext, collectErrors, launchChromium } from '../support/chromium.js'
import { buildApp, portedFiles } from './build-app.js'
import { serveAdmin } from './server.js'

let browser, oldApp, portedApp
beforeAll(async () => {
  ;[oldApp, portedApp, browser] = await Promise.all([buildApp(), buildApp(portedFiles()), launchChromium()])
})
afterAll(() => browser?.close())

function tabOf(page) {
  const tab = {
    page,
    address: () => page.url().replace(new URL(page.url()).origin, ''),
    press: (name) => page.getByRole('button', { name }).click(),
    isOn: (name) => page.getByRole('heading', { name }).waitFor(),
    sees: (text) => page.getByText(text).first().waitFor(),
    toasts: () => page.getByRole('alert').allTextContents(),
    async logIn(name, password = 'secret') {
      await page.getByLabel('Name').fill(name)
      await page.getByLabel('Password').fill(password)
      await tab.press('Sign in')
    },
  }
  return tab
}

/** Serves this build to a fresh browser profile. The test fails on any logged error that it does not take from `errors`. */
async function start(script) {
  const site = await serveAdmin(script)
  const context = await browser.newContext({ baseURL: site.origin })
  context.setDefaultTimeout(20_000)
  const errors = collectErrors(context)
  onTestFinished(async () => {
    await closeContext(context)
    await site.close()
    expect(errors).toEqual([])
  })
  async function open(url) {
    const page = await context.newPage()
    await page.goto(url)
    return tabOf(page)
  }
  return { site, open, errors }
}

async function startSignedIn(script) {
  const started = await start(script)
  const tab = await started.open('/admin/orders?page=2')
  await tab.logIn('ann')
  await tab.sees("ann's open, ann's paid, ann's sent")
  return { ...started, tab }
}

it("keeps the old app's user signed in, refreshes with their token, and lets them sign out for good", async () => {
  const { site, tab } = await startSignedIn(oldApp)
  site.script = portedApp
  site.expire()
  await tab.page.reload()
  await tab.sees("ann's open")
  expect([tab.address(), site.codesOf('/auth/login'), site.codesOf('/auth/refresh')]).toEqual([
    '/admin/orders?page=2',
    [0],
    [0],
  ])

  await tab.press('Sign out')
  await tab.isOn('Login')
  expect(await tab.toasts()).toEqual([])
  await tab.page.goto('/admin/orders')
  await tab.isOn('Login')
})

it('sends the header that the server needs with the login, the refresh and the logout', async () => {
  const { site, tab } = await startSignedIn(portedApp)
  site.expire()
  await tab.press('Reload')
  await tab.sees("ann's open")
  await tab.press('Sign out')
  await expect.poll(() => ['/auth/login', '/auth/refresh', '/auth/logout'].map(site.codesOf)).toEqual([[0], [0], [0]])
  expect(await tab.toasts()).toEqual([])
})

it('shows one toast in its own words when the session ends, and returns by the unchanged login page', async () => {
  const { site, tab } = await startSignedIn(portedApp)
  site.revoke()
  await tab.press('Reload')
  await tab.isOn('Login')
  expect(new URL(tab.page.url()).searchParams.get('redirect')).toBe('/orders?page=2')
  await tab.logIn('ann', 'wrong')
  await tab.sees('Wrong password.')
  expect(await tab.toasts()).toEqual(['Please sign in again.', 'Wrong password.'])
  await tab.logIn('ann')
  await tab.sees("ann's open")
  expect(tab.address()).toBe('/admin/orders?page=2')
})

it('keeps the white list open, and takes a deep link through the unchanged login page', async () => {
  const { open } = await start(portedApp)
  const tab = await open('/admin/about')
  await tab.isOn('About')
  await tab.page.goto('/admin/reports?of=a%26b')
  await tab.logIn('ann')
  await tab.isOn('Reports')
  expect(tab.address()).toBe('/admin/reports?of=a%26b')
})

it('the old app signs its user out when the profile route is down', async () => {
  const { site, tab } = await startSignedIn(oldApp)
  site.down = ['/me']
  await tab.page.reload()
  await tab.isOn('Login')
  expect(await tab.page.evaluate(() => localStorage.length)).toBe(0)
})

it('stays signed in while the profile route is down, with or without a stored profile', async () => {
  const { site, tab, errors } = await startSignedIn(oldApp)
  site.script = portedApp
  site.down = ['/me']
  await tab.page.reload()
  await tab.sees('status code 503')
  site.down = []
  await tab.page.getByRole('link', { name: 'Orders' }).click()
  await tab.sees("ann's open")

  site.down = ['/me']
  await tab.page.reload()
  await tab.sees('status code 503')
  await tab.sees("ann's open")
  expect(await tab.page.getByRole('banner').textContent()).toContain('ann')
  expect(errors.splice(0).filter((error) => !/503|\[Vue Router warn]/.test(error))).toEqual([])
})

it('stays signed in while the refresh route is down, and shows no error code', async () => {
  const { site, tab } = await startSignedIn(portedApp)
  site.down = ['/auth/refresh']
  site.expire()
  await tab.press('Reload')
  await tab.sees('Not loaded')
  expect([tab.address(), ...new Set(await tab.toasts())]).toEqual(['/admin/orders?page=2', 'Please try again.'])
})

it("shows the new user's data when the user changes in another tab", async () => {
  const { tab, open } = await startSignedIn(portedApp)
  const other = await open('/admin/login')
  await other.logIn('bob')
  await tab.sees("bob's open")
  expect(await tab.page.locator('#app').textContent()).not.toContain('ann')

  await other.press('Sign out')
  await tab.isOn('Login')
  expect(await tab.toasts()).toEqual([])
})

it('refreshes and replays for a wrapper that hides its axios instance', async () => {
  const { site, tab } = await startSignedIn(portedApp)
  await tab.page.goto('/admin/reports')
  await expect.poll(() => site.codesOf('/me')).toEqual([0, 0])
  site.expire()
  await tab.press('Make a report')
  await tab.sees("ann's report for 2024")
  expect(site.codesOf('/reports')).toEqual([4001, 0])

  site.down = ['/auth/refresh']
  site.expire()
  await tab.press('Make a report')
  await tab.sees('Failed: REFRESH_FAILED')
})
