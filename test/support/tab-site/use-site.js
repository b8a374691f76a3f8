import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { bundle } from '../bundle-source.js'
import { launchChromium } from '../chromium.js'
import { serveMock } from '../serve-mock.js'
import { openTab, pageSource, siteFiles } from './site.js'

export { expireInAll, HOSTS } from './site.js'

/** Waits for what another tab or process does. The limit is only for a test that fails. */
export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 })

let script

/** Serves the app and a server that revokes on reuse, until the test ends. */
export async function serveSite({ host, cookie } = {}) {
  script ??= bundle(pageSource)
  const files = siteFiles(await script)
  // Any other path gets the same page in a sandbox, where the browser refuses every storage and lock.
  const fallback = (_, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html', 'content-security-policy': 'sandbox allow-scripts' })
      .end(files['/index.html'])
  const site = await serveMock({ dialect: 'dualToken', cookie }, { host, files, fallback })
  onTestFinished(site.close)
  return site
}

/**
 * Gives the function that opens the site in a fresh profile. An error that a page leaves uncaught fails the test.
 * With `isCrossOrigin` the page comes from another port than the API, so that cookies go only where credentials are asked for.
 */
export function useSite() {
  let browser
  beforeAll(async () => void (browser = await launchChromium()))
  afterAll(() => browser?.close())

  return async function openSite({ host, path = '/', isCrossOrigin, ...config } = {}) {
    const { mock, apiUrl, origin: apiOrigin } = await serveSite({ host, cookie: config.cookie })
    const origin = isCrossOrigin ? (await serveSite({ host })).origin : apiOrigin
    const context = await browser.newContext()
    const uncaught = []
    context.on('weberror', (event) => uncaught.push(event.error()))
    onTestFinished(async () => {
      await context.close()
      expect(uncaught).toEqual([])
    })
    const open = (changes) => openTab(context, origin + path, { apiUrl, ...config, ...changes })

    /** Tabs that all hold one sign-in of `admin`. */
    async function signedInTabs(count) {
      const tabs = await Promise.all(Array.from({ length: count }, () => open()))
      await tabs[0].signIn()
      const hasHeard = () =>
        window.session ? window.session.getState().status === 'signedIn' : 'tokenlatch' in localStorage
      for (const tab of tabs) await eventually(() => tab.run(hasHeard)).toBe(true)
      return tabs
    }
    return { mock, context, open, signedInTabs, openBlank: () => openTab(context, origin) }
  }
}
