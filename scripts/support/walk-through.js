// The numbered steps under "Run it", which the web app and the uni-app of the manual share.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchChromium } from '../../test/support/chromium.js'
import { eventually } from '../../test/support/uni-serve.js'
import { commandsOf, startServer } from './page-app.js'

/** What the page promises the reader. The steps expect these, so that wrong prose fails them as wrong code does. */
function promisesOf({ path, text, blocks }) {
  const find = (pattern) => pattern.exec(text)?.[1] ?? assert.fail(`${path} has nothing that matches ${pattern}.`)
  return {
    username: find(/Sign in as `(.+?)`/),
    password: find(/with the password `(.+?)`/),
    wrongPasswordText: find(/^2\. .* shows "(.+)"/m),
    ordersText: find(/^3\. .* shows "(.+)"/m),
    waitMs: find(/^4\. Wait (\d+) seconds/m) * 1000,
    refreshLog: blocks
      .find(({ language }) => language === 'text')
      .code.trim()
      .split('\n'),
  }
}

/** Gives the list of the API's responses, as the Network tab would have them, in the form of the mock server's log. */
function watchNetwork(tab) {
  const responses = []
  tab.on('response', (response) => {
    const [, path] = /^\/api(\/.*)/.exec(new URL(response.url()).pathname) ?? []
    if (path) responses.push(`${response.request().method()} ${path} ${response.status()}`)
  })
  return responses
}

/**
 * Starts the page's servers in `folder`, and follows its steps in Chromium. `userOf(tab)` gives what differs between apps:
 * `openOrders`, `fillIn`, `press`, and `isOn` for the places 'login', 'orders' and 'signedOut'.
 */
export async function walkThrough(page, folder, userOf, step) {
  const { username, password, wrongPasswordText, ordersText, waitMs, refreshLog } = promisesOf(page)
  const [mockCommand, siteCommand] = commandsOf(page).serve
  let mock = await startServer(mockCommand, folder)
  const site = await startServer(siteCommand, folder)
  const browser = await launchChromium()
  try {
    const tab = await browser.newPage()
    const errors = []
    tab.on('pageerror', (error) => errors.push(error))
    const responses = watchNetwork(tab)
    const user = userOf(tab)
    const sees = (text) => tab.getByText(text, { exact: true }).waitFor()

    async function signIn(typed) {
      await user.fillIn(username, typed)
      await user.press('Sign in')
    }
    async function seesOrders() {
      await sees(ordersText)
      await user.isOn('orders')
    }

    await step('the guarded page leads to login, with a return address', async () => {
      await tab.goto(site.url)
      await user.openOrders()
      await user.isOn('login')
    })

    await step("a wrong password shows the server's message", async () => {
      await signIn('wrong')
      await sees(wrongPasswordText)
      assert.deepEqual(responses, ['POST /auth/login 401'])
    })

    await step('signing in returns to the guarded page, which shows its data', async () => {
      await signIn(password)
      await seesOrders()
    })

    await step("after the token's life, two requests share one refresh", async () => {
      // A real wait, since the short life of a token is part of what the page promises.
      await sleep(waitMs)
      responses.length = 0
      const printedBefore = mock.printed().length
      await user.press('Load again')
      await eventually(() => {
        assert.deepEqual(responses.toSorted(), refreshLog.toSorted())
        assert.deepEqual(mock.printed().slice(printedBefore).trim().split('\n').sort(), refreshLog.toSorted())
      })
      await seesOrders()
    })

    await step('a reload stays signed in', async () => {
      await tab.reload()
      await seesOrders()
    })

    await step('signing out reaches the server, and lasts through a reload', async () => {
      await user.press('Sign out')
      await user.isOn('signedOut')
      await eventually(() => assert.equal(responses.at(-1), 'POST /auth/logout 200'))
      await tab.reload()
      await user.openOrders()
      await user.isOn('login')
    })

    await step('a restart of the mock server ends the session', async () => {
      await signIn(password)
      await seesOrders()
      await mock.stop()
      mock = await startServer(mockCommand, folder)
      await user.press('Load again')
      await user.isOn('login')
      assert(responses.includes('POST /auth/refresh 401'))
    })

    assert.deepEqual(errors, [])
  } finally {
    await Promise.all([browser.close(), mock.stop(), site.stop()])
  }
}
