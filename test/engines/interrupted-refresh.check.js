import { describe, expect, it } from 'vitest'
import { beginCall, interruptions } from './support/interruptions.js'
import { engine, useBrowser } from './support/use-browser.js'
import { withinLimit } from './support/waiting.js'

const openSite = useBrowser()

const MODES = {
  body: {},
  cookie: { cookie: 'refresh', storage: 'memory' },
}
const KEPT = { pendingCall: 'admin', nextCall: 'admin', status: 'signedIn', reuses: 0 }

/** What a session can survive with no refresh worker. */
function curedByKeepalive(mode) {
  const cookieLands =
    mode === 'cookie'
      ? ['reload', 'reload that overtakes the reply', 'slow link', 'closed tab', 'closed tab that another waits for']
      : []
  // Once a navigation has started, WebKit never settles a keepalive fetch, even if the page stays.
  const pageHears = engine === 'webkit' ? [] : ['slow link', 'link to a 204', 'download']
  return [...new Set([...cookieLands, ...pageHears])]
}

/** Interrupts a refresh whose token the server has already rotated, and tells what became of the session. */
async function interrupt(name, options) {
  const site = openSite(options)
  const { mock } = site
  const [tab, other] = (await site.signedInTabs(name.startsWith('closed tab') ? 2 : 1)).reverse()
  mock.expire()
  const gate = mock.hold('refresh', 'reply')
  await beginCall(tab)
  await withinLimit(gate.arrived, 'the refresh call')

  const next = await interruptions[name]({ site, tab, other, gate })
  const pendingCall = await next.run(() => globalThis.pendingCall ?? globalThis.call())
  // Only one more refresh shows that the session holds the refresh token that the server expects.
  mock.expire()
  return { pendingCall, nextCall: await next.call(), status: await next.status(), reuses: mock.reuses }
}

describe.each(Object.keys(MODES))('a refresh in %s mode', (mode) => {
  it.for(curedByKeepalive(mode))('keeps the session through a %s', async (name) => {
    const outcome = await interrupt(name, MODES[mode])
    expect(outcome).toEqual(KEPT)
  })

  it.for(Object.keys(interruptions))('keeps the session through a %s, with the refresh worker', async (name) => {
    expect(await interrupt(name, { ...MODES[mode], worker: '/refresh-worker.js' })).toEqual(KEPT)
  })
})
