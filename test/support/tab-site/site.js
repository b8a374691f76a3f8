/* global start, session, events, signIn, call */

/** Only the first is a secure context, with Web Locks. */
export const HOSTS = ['127.0.0.1', 'app.test']

export const pageSource = new URL('./page.js', import.meta.url)

/** What `serveMock` needs to serve the app, given the bundle of `pageSource`. */
export const siteFiles = (script) => ({
  '/index.html': '<!doctype html><link rel="icon" href="data:,"><script src="/page.js"></script>',
  '/page.js': script,
})

/** Opens the app in a new tab. `config` is what `start` in page.js takes; with none, no session is made. */
export async function openTab(context, url, config) {
  const page = await context.newPage()
  async function load(changes) {
    await page.goto(url)
    if (!config) return
    await page.evaluate((config) => void start(config), { ...config, ...changes })
    await page.evaluate(() => window.session?.ready)
  }
  await load()
  return {
    page,
    reload: load,
    run: (work, argument) => page.evaluate(work, argument),
    signIn: (username = 'admin', how) => page.evaluate((args) => signIn(...args), [username, how]),
    signOut: () => page.evaluate(() => session.signOut()),
    // Chromium's cache makes a request wait for an earlier one to the same URL, from any tab.
    call: () => page.evaluate(() => call(`/orders?${Math.random()}`)),
    state: () => page.evaluate(() => session.getState()),
    status: () => page.evaluate(() => session.getState().status),
    events: (name) => page.evaluate((name) => events.filter((event) => event.name === name), name),
    queueLength: () => page.evaluate(() => session.getRefreshStatus().queueLength),
  }
}

/** Expires the token, and lets every tab learn of it in the same instant. */
export async function expireInAll(mock, tabs) {
  const {
    refreshes,
    requests: { length },
  } = mock
  mock.expire()
  const gate = mock.hold('api', 'reply')
  const calls = Promise.all(tabs.map((tab) => tab.call()))
  const answered = () =>
    mock.requests.slice(length).filter(({ kind, outcome }) => kind === 'api' && outcome !== 'pending').length
  let isOver = false
  calls.then(
    () => (isOver = true),
    () => (isOver = true),
  )
  while (!isOver && answered() < tabs.length) await new Promise((resolve) => setTimeout(resolve, 5))
  gate.release()
  return { users: await calls, refreshes: mock.refreshes - refreshes }
}
