import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { buildRefreshWorker } from '../../scripts/build-refresh-worker.js'
import { bundleApp } from '../support/browser-app.js'
import { launchChromium } from '../support/chromium.js'
import { listen } from '../support/loopback-api.js'
import { startProvider } from '../support/oidc-server.js'

/** Starts Chromium for a suite. Gives the function that starts an app and a real provider for one test. */
export function useOidcSite() {
  let browser, scripts
  beforeAll(async () => {
    scripts = { '/app.js': await bundleApp('oidc/page.jsx'), '/refresh-worker.js': await buildRefreshWorker() }
    browser = await launchChromium()
  })
  afterAll(() => browser?.close())

  return async function start(settings = {}) {
    const app = await listen(({ url }, response) => {
      if (scripts[url]) return response.writeHead(200, { 'content-type': 'text/javascript' }).end(scripts[url])
      const given = JSON.stringify({ issuer: provider.origin, ...settings })
      const html = `<!doctype html><div id="app"></div><script>settings = ${given}</script><script type="module" src="/app.js"></script>`
      response.writeHead(200, { 'content-type': 'text/html' }).end(html)
    })
    const provider = await startProvider({ appOrigin: app.origin, dpop: settings.usesDpop })
    const contexts = []
    const uncaught = []
    const logged = []
    onTestFinished(async () => {
      await Promise.all(contexts.map((context) => context.close()))
      await Promise.all([app.close(), provider.close()])
      expect(uncaught).toEqual([])
    })

    /** A browser profile. Gives the function that opens a tab in it. */
    async function newProfile() {
      const context = await browser.newContext({ baseURL: app.origin })
      contexts.push(context)
      context.setDefaultTimeout(20_000)
      context.on('weberror', (error) => uncaught.push(error.error().message))
      context.on('console', (message) => message.text().includes('tokenlatch') && logged.push(message.text()))
      return async (path = '/') => {
        const page = await context.newPage()
        await page.goto(path, { waitUntil: 'commit' })
        if (path !== '/orders' && !path.startsWith('/orders?')) await page.waitForFunction(() => window.finish)
        return page
      }
    }

    /** Fills in whichever of the provider's forms it shows, until the app is back. */
    async function passForms(page, user = 'ann') {
      const submit = page.locator('button[type=submit]')
      await submit.waitFor()
      if (await page.locator('[name=password]').count()) {
        await page.fill('[name=login]', user)
        await page.fill('[name=password]', 'any')
        await submit.click()
        await page.getByRole('button', { name: 'Continue' }).waitFor()
      }
      await submit.click()
      await page.waitForURL(`${app.origin}/**`)
      await page.waitForFunction(() => window.finish)
    }

    async function toCallback(page, options) {
      await page.evaluate((options) => void window.session.login(options), options)
      await passForms(page)
    }

    const open = await newProfile()
    return {
      provider,
      origin: app.origin,
      logged,
      open,
      newProfile,
      passForms,
      toCallback,
      async signedIn() {
        const page = await open()
        await toCallback(page)
        expect(await page.evaluate(() => window.finish())).toBe('/')
        await page.goto('/')
        return page
      },
      calls: (path) => provider.log.filter((entry) => entry.path === path),
    }
  }
}

export const stored = (page) => page.evaluate(() => JSON.parse(localStorage.tokenlatch))
export const statusOf = (page) => page.evaluate(() => window.session.ready.then(() => window.session.getState().status))
export const burst = (page, count) => page.evaluate((count) => window.burst(count), count)
