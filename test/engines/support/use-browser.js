import { afterAll, beforeAll, expect, inject, onTestFinished } from 'vitest'
import { startBrowser } from './browser.js'
import { createRemote } from './remote.js'
import { createSite } from './site.js'
import { driveApp, driveTab } from './tab.js'
import { eventually } from './waiting.js'

export const engine = inject('engine')

/** Only the first is a secure context, with Web Locks and service workers. */
export const HOSTS = ['localhost', 'app.test']

/**
 * Runs one browser for the file, and gives the function that opens a fresh site in it, until the test ends.
 * Options other than `host` go to `start` in page/app.js. An error that a page leaves uncaught fails the test.
 */
export function useBrowser(launchOptions) {
  let browser
  beforeAll(async () => void (browser = await startBrowser(engine, launchOptions)))
  afterAll(() => browser?.close())

  return function openSite({ host = HOSTS[0], ...options } = {}) {
    const site = createSite(browser.proxy, { host, cookie: options.cookie })
    const tabs = []
    const remotes = []
    onTestFinished(async () => {
      await Promise.all(tabs.map((tab) => tab.close())).finally(site.close)
      expect(remotes.flatMap((remote) => remote.uncaught)).toEqual([])
    })

    async function started(app) {
      await app.start()
      await app.ready()
      return app
    }

    async function open(changes) {
      const remote = await browser.openTab(`${site.origin}/`)
      const tab = driveTab(remote, { ...options, ...changes })
      remotes.push(remote)
      tabs.push(tab)
      return started(tab)
    }

    /** The app in a Web Worker of `tab`, with a session of its own. */
    async function openWorker(tab, changes) {
      const remote = createRemote(browser.proxy)
      remotes.push(remote)
      const spawn = (url) => void (window.workers ??= []).push(new Worker(url))
      await Promise.all([remote.nextPage(), tab.run(spawn, remote.address('/app.js'))])
      return started(driveApp(remote, { ...options, ...changes }))
    }

    /** Tabs that all hold one sign-in of `admin`, which each has found as it loaded. */
    async function signedInTabs(count) {
      const opened = [await open()]
      await opened[0].signIn()
      while (opened.length < count) opened.push(await open())
      for (const tab of opened) await eventually(tab.status).toBe('signedIn')
      return opened
    }

    return { ...site, open, openWorker, signedInTabs }
  }
}
