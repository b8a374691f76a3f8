// The example app's H5 production build, used in Chromium as a person would use it.
import assert from 'node:assert/strict'
import { launchChromium } from '../test/support/chromium.js'
import { eventually } from '../test/support/uni-serve.js'

const shown = (page, text) => page.getByText(text, { exact: true }).waitFor()
const tap = (page, text) => page.locator('uni-button', { hasText: text }).click()

export async function checkH5(server, step) {
  const browser = await launchChromium()
  try {
    const context = await browser.newContext({ viewport: { width: 375, height: 667 } })
    context.setDefaultTimeout(90_000)
    const errors = []
    context.on('weberror', (error) => errors.push(error.error()))
    await useApp(context, server, step)
    assert.deepEqual(errors, [])
  } finally {
    await browser.close()
  }
}

async function useApp(context, { mock, origin }, step) {
  const page = await context.newPage()
  const refused = (count) =>
    eventually(() => assert.equal(mock.requests.filter(({ status }) => status === 401).length, count))

  // uni.login fails on H5, so the silent login gives way to the page.
  async function passThroughLogin() {
    await shown(page, 'Continue')
    await refused(10)
    await tap(page, 'Continue')
    await shown(page, '10 orders of admin')
    await shown(page, 'Filter: paid & sent')
  }

  await step('a guest reads the news, and signs in on the way to the orders', async () => {
    await page.goto(origin)
    await shown(page, 'News for a guest')
    await tap(page, 'My orders')
    await passThroughLogin()
  })

  await step('ten requests and an upload share one refresh', async () => {
    mock.expire()
    const gate = mock.hold('refresh')
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), tap(page, 'Upload a receipt')])
    await chooser.setFiles({ name: 'receipt.png', mimeType: 'image/png', buffer: Buffer.from('a receipt') })
    await gate.arrived
    await tap(page, 'Load ten orders')
    await shown(page, 'Loading…')
    gate.release()
    await shown(page, '10 orders of admin')
    await shown(page, 'Uploaded 9 bytes')
    assert.equal(mock.refreshes, 1)
  })

  await step('a dead session reaches the login page once, and returns to the page it left', async () => {
    await page.evaluate(() => {
      const { replaceState } = history
      window.loginVisits = 0
      history.replaceState = (state, title, url) => {
        if (url?.includes('/pages/login')) window.loginVisits++
        replaceState.call(history, state, title, url)
      }
    })
    mock.revoke()
    await tap(page, 'Load ten orders')
    await passThroughLogin()
    assert.equal(await page.evaluate(() => window.loginVisits), 1)
  })

  await step('two tabs share one refresh', async () => {
    const other = await context.newPage()
    await other.goto(page.url())
    await shown(other, '10 orders of admin')
    mock.expire()
    const gate = mock.hold('refresh')
    for (const tab of [page, other]) await tap(tab, 'Load ten orders')
    await refused(20)
    await gate.arrived
    gate.release()
    for (const tab of [page, other]) await shown(tab, '10 orders of admin')
    assert.deepEqual([mock.refreshes, mock.reuses], [1, 0])
    await other.close()
  })

  await step('a refusal inside a downloaded file is found', async () => {
    let downloads = 0
    mock.route('/invoice', { reply: () => new Response(downloads++ ? 'total: 7' : '{"code":401}') })
    await tap(page, 'Download the invoice')
    await shown(page, 'Invoice saved')
    assert.deepEqual([downloads, mock.refreshes], [2, 1])
  })

  await step('a sign-in that is not to be remembered survives a reload, but not the browser', async () => {
    mock.kick()
    await tap(page, 'Load ten orders')
    await page.locator('uni-switch').click()
    await passThroughLogin()
    await page.reload()
    await shown(page, '10 orders of admin')
    // What closing the browser does to a session cookie.
    await context.clearCookies()
    await page.reload()
    await shown(page, 'Continue')
  })

  await step('the login can be declined, and is offered again', async () => {
    await tap(page, 'Not now')
    await shown(page, 'News for a guest')
    await tap(page, 'My orders')
    await shown(page, 'Continue')
  })
}
