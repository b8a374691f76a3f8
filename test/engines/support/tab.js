/* global start, session, events, signIn, call, turns, holdLifeline */

/** What a check can do with the app, in a tab or in a Web Worker. `options` are those of `start` in page/app.js. */
export const driveApp = ({ run, send }, options) => ({
  run,
  send,
  /** Makes the session, and does not wait for it. */
  start: () => run((options) => start(options), options),
  ready: () => run(async () => void (await session.ready)),
  signIn: (username = 'admin') => run((username) => signIn(username), username),
  signOut: () => run(() => session.signOut()),
  call: () => run(() => call()),
  state: () => run(() => session.getState()),
  status: () => run(() => session.getState().status),
  events: (name) => run((name) => events.filter((event) => !name || event.name === name), name),
  turns: () => run(() => turns()),
  queueLength: () => run(() => session.getRefreshStatus().queueLength),
})

export function driveTab(remote, options) {
  const app = driveApp(remote, options)
  let closing

  /** Does something that loads another page. With `{ start: false }` that page has no session until `tab.start()`. */
  async function load(navigate, { start = true } = {}) {
    await Promise.all([remote.nextPage(), navigate()])
    if (!start) return
    await app.start()
    await app.ready()
  }

  const click = (link) =>
    remote.send(
      (href) => Object.assign(document.body.appendChild(document.createElement('a')), { href }).click(),
      remote.address(link.url),
    )

  function close() {
    remote.send(() => holdLifeline().then(() => window.close()))
    return remote.gone()
  }

  return {
    ...app,
    load,
    reload: (how) => load(() => remote.send(() => location.reload()), how),
    /** Clicks on a link from `site.link`, and waits until the server has its request. */
    async follow(link) {
      click(link)
      await link.arrived()
    },
    close: () => (closing ??= close()),
  }
}
