import { describe, expect, it } from 'vitest'
import { useBrowserApp } from '../support/browser-app.js'
import { blockOf } from '../support/manual-blocks.js'
import { eventually } from '../support/tab-site/use-site.js'

const MINUTE = 60_000
const TIMEOUT = 15 * MINUTE
const BODY = `${blockOf('signing-in.md', 'Idle users', 'html')}<input onkeydown="event.stopPropagation()"><p style="height: 300vh">`

describe('watchIdle in Chromium, set up as the manual shows', () => {
  const serve = useBrowserApp('idle/page.js')

  async function openSite(query = '') {
    const { mock, open } = await serve(BODY)
    async function openTab(aheadMs = 0) {
      const { page, shows } = await open(`/?${query}&ahead=${aheadMs}`)
      await shows('Ready')
      return {
        page,
        warning: page.locator('#idle'),
        signIn: () => page.evaluate((reply) => window.session.signIn(reply), mock.login('admin')),
        status: () => page.evaluate(() => window.session.getState().status),
      }
    }
    async function signedInTabs(count) {
      const tabs = await Promise.all(Array.from({ length: count }, () => openTab()))
      await tabs[0].signIn()
      for (const tab of tabs) await eventually(tab.status).toBe('signedIn')
      return tabs
    }
    const logouts = () => mock.requests.filter(({ kind }) => kind === 'logout').length
    return { mock, openTab, signedInTabs, logouts }
  }

  const inAll = (tabs, work, argument) => Promise.all(tabs.map(({ page }) => page.evaluate(work, argument)))
  /** Moves the clock, and fires no timer and no event. */
  const sleep = (tabs, ms) => inAll(tabs, (ms) => void (window.clockAheadMs += ms), ms)
  /** Has each tab look at the clock, which saves waiting for its timer. */
  const wake = (tabs) => inAll(tabs, () => void dispatchEvent(new Event('pageshow')))

  it.each([
    ['localStorage', ''],
    ['messages, where localStorage is blocked', 'blocked'],
  ])('warns all tabs, hears input in any, and calls logout once, by %s', async (_, query) => {
    const { signedInTabs, logouts } = await openSite(query)
    const tabs = await signedInTabs(3)
    await sleep(tabs, TIMEOUT - MINUTE)
    await wake(tabs)
    for (const { warning } of tabs) await warning.waitFor()
    await tabs[1].page.locator('input').press('a')
    for (const { warning } of tabs) await warning.waitFor({ state: 'hidden' })

    // The tabs' own timers meet the timeout together.
    await sleep(tabs, TIMEOUT - 4000)
    await wake(tabs)
    for (const { warning } of tabs) await warning.waitFor()
    for (const tab of tabs) await eventually(tab.status).toBe('signedOut')
    for (const { warning } of tabs) expect(await warning.isVisible()).toBe(false)
    await eventually(() => tabs[0].page.evaluate(async () => (await navigator.locks.query()).held)).toEqual([])
    expect(logouts()).toBe(1)
  })

  it("takes the user's scrolling for input, and not that of a script", async () => {
    const tabs = await (await openSite()).signedInTabs(1)
    const [{ page, warning }] = tabs
    await page.mouse.move(200, 200)
    await sleep(tabs, TIMEOUT - MINUTE)
    await wake(tabs)
    await warning.waitFor()
    await page.evaluate(async () => {
      document.body.click()
      document.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true }))
      scrollTo({ top: 400, behavior: 'smooth' })
      await new Promise((resolve) => addEventListener('scrollend', resolve))
    })
    expect(await page.evaluate(() => document.querySelector('#idle').open)).toBe(true)
    await page.mouse.wheel(0, 100)
    await warning.waitFor({ state: 'hidden' })
  })

  it('is not rescued by the first input after a sleep', async () => {
    const tabs = await (await openSite()).signedInTabs(2)
    await sleep(tabs, TIMEOUT)
    await tabs[0].page.mouse.click(200, 200)
    for (const tab of tabs) await eventually(tab.status).toBe('signedOut')
  })

  it('signs out a page that is opened after the timeout, and lets the user in again', async () => {
    const { signedInTabs, openTab, logouts } = await openSite()
    await (await signedInTabs(1))[0].page.close()
    const tab = await openTab(TIMEOUT)
    expect(await tab.status()).toBe('signedOut')
    await eventually(logouts).toBe(1)
    await tab.signIn()
    await tab.page.reload()
    await eventually(() => tab.page.evaluate(() => window.session?.getState().status)).toBe('signedIn')
  })

  it('does not let a tab that was frozen sign out a user who is at work in another', async () => {
    const { mock, signedInTabs } = await openSite()
    const [working, frozen] = await signedInTabs(2)
    // A synchronous request blocks the page, which then looks at the clock before it has had the other tab's news.
    const gate = mock.hold('api')
    const thawed = frozen.page.evaluate((ms) => {
      const request = new XMLHttpRequest()
      request.open('GET', '/api/orders', false)
      request.send()
      window.clockAheadMs = ms
      dispatchEvent(new Event('pageshow'))
    }, TIMEOUT + MINUTE)
    await gate.arrived
    // Hours of input leave this much news, which the tab gets oldest first.
    await working.page.evaluate(() => {
      const key = Object.keys(localStorage).find((name) => name.startsWith('tokenlatch-idle:'))
      const time = Number(localStorage.getItem(key))
      for (let step = 1; step <= 5000; step++) localStorage.setItem(key, time + step / 1000)
    })
    await sleep([working], TIMEOUT / 2)
    await working.page.keyboard.press('a')
    // A database opens in the order of the calls, so by then the tab is writing its copy of the time.
    await working.page.evaluate(() =>
      new Promise((resolve) => (indexedDB.open('tokenlatch-idle').onsuccess = resolve)).then(() => {}),
    )
    gate.release()
    await thawed

    await sleep([frozen], TIMEOUT / 2 - 2 * MINUTE)
    await frozen.warning.waitFor()
    expect([await working.status(), await frozen.status()]).toEqual(['signedIn', 'signedIn'])
  })

  it('signs out every tab that has a session of its own', async () => {
    const { openTab, logouts } = await openSite('private')
    const tabs = [await openTab(), await openTab()]
    for (const tab of tabs) await tab.signIn()
    await sleep(tabs, TIMEOUT)
    await wake(tabs)
    for (const tab of tabs) await eventually(tab.status).toBe('signedOut')
    await eventually(logouts).toBe(2)
  })
})
