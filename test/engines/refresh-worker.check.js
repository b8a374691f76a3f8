/* global session, reports */
import { describe, expect, it } from 'vitest'
import { beginCall } from './support/interruptions.js'
import { useBrowser } from './support/use-browser.js'
import { eventually, withinLimit } from './support/waiting.js'

const openSite = useBrowser()
const worker = '/refresh-worker.js'

/** All that the worker has kept, with its bytes as text. */
const keptIn = (tab) => () =>
  tab.run(async () => {
    const settled = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    if (!(await indexedDB.databases()).some(({ name }) => name === 'tokenlatch-replies')) return []
    const database = await settled(indexedDB.open('tokenlatch-replies'))
    const entries = await settled(database.transaction('replies').objectStore('replies').getAll())
    database.close()
    const asText = (_, value) => (value instanceof ArrayBuffer ? new TextDecoder().decode(value) : value)
    return entries.map((entry) => JSON.stringify(entry, asText))
  })

/** A tab that has been reloaded during its refresh. The reply is still held. */
async function reloaded(options) {
  const site = openSite({ worker, ...options })
  const [tab] = await site.signedInTabs(1)
  site.mock.expire()
  const gate = site.mock.hold('refresh', 'reply')
  await beginCall(tab)
  await withinLimit(gate.arrived, 'the refresh call')
  await tab.reload({ start: false })
  return { ...site, tab, gate, kept: keptIn(tab) }
}

async function withKeptReply(options) {
  const scene = await reloaded(options)
  scene.gate.release()
  await eventually(scene.kept).toHaveLength(1)
  return scene
}

describe('a kept reply', () => {
  it.each(['localStorage', 'encrypted', 'indexedDb'])(
    'is unreadable, collected and then deleted, with %s',
    async (storage) => {
      const { mock, tab, kept } = await withKeptReply({ storage })
      const [entry] = await kept()
      await tab.start()
      expect([await tab.call(), mock.refreshes]).toEqual(['admin', 1])
      expect(entry).not.toContain(await tab.run(() => session.getToken()))
      expect(entry).not.toContain('Token')
      await eventually(kept).toEqual([])
    },
  )

  it('is of use after its access token has expired', async () => {
    const { mock, tab } = await withKeptReply()
    mock.expire()
    await tab.start()
    expect([await tab.call(), mock.refreshes, mock.reuses]).toEqual(['admin', 2, 0])
  })

  it('is collected by a page whose worker has gone silent', async () => {
    const { mock, open } = await withKeptReply()
    const other = await open({ worker: '/missing-worker.js' })
    expect([await other.call(), mock.refreshes]).toEqual(['admin', 1])
  })

  it('is deleted on sign-out', async () => {
    const { tab, kept } = await withKeptReply()
    await tab.start()
    await tab.signOut()
    await eventually(kept).toEqual([])
  })

  it('is deleted if it comes after a sign-out and its page has gone', async () => {
    const { tab, gate, kept } = await reloaded()
    await tab.start()
    await tab.run(() => navigator.serviceWorker.getRegistrations().then(() => {}))
    await tab.signOut()
    await tab.reload()
    gate.release()
    await tab.run(() => navigator.locks.request('tokenlatch:call', () => {}))
    expect(await kept()).toEqual([])
  })
})

it('does not answer a retry with the reply that failed', async () => {
  const { mock, signedInTabs } = openSite({ worker })
  const [tab] = await signedInTabs(1)
  mock.expire()
  mock.fail('refresh', { status: 200, body: '<html>Accept the terms</html>' })
  expect([await tab.call(), mock.refreshes]).toEqual(['admin', 2])
})

it('tells one cookie refresh from the next', async () => {
  const { mock, signedInTabs } = openSite({ worker, cookie: 'refresh' })
  const [tab] = await signedInTabs(1)
  for (let round = 0; round < 3; round++) {
    mock.expire()
    expect(await tab.call()).toBe('admin')
  }
  expect(mock.reuses).toBe(0)
})

it("leaves the scope of the app's own worker alone", async () => {
  const { origin, open } = openSite({ worker })
  const tab = await open()
  const scopes = () => tab.run(async () => (await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope))
  await eventually(scopes).toEqual([`${origin}/tokenlatch-refresh/`])
})

describe('a worker that cannot be used', () => {
  it.each([
    ['is missing', '/missing-worker.js', 'could not be registered'],
    ['was inlined by a bundler', 'data:text/javascript,', 'could not be registered'],
    ['is silent', '/silent-worker.js', 'did not answer'],
    ['dies on the job', '/dying-worker.js', 'did not answer'],
  ])('costs no request if it %s, and is reported once', async (_, worker, problem) => {
    const { mock, signedInTabs } = openSite({ worker })
    const [tab] = await signedInTabs(1)
    for (const round of [1, 2]) {
      mock.expire()
      expect([await tab.call(), mock.refreshes, mock.reuses]).toEqual(['admin', round, 0])
    }
    expect(await tab.run(() => reports)).toEqual([expect.stringContaining(problem)])
  })

  it('makes no call if it wakes after the page has made it', async () => {
    const { mock, signedInTabs } = openSite({ worker: '/sluggish-worker.js' })
    const [tab] = await signedInTabs(1)
    await tab.run(() => void (new BroadcastChannel('sluggish').onmessage = () => (globalThis.isAwake = true)))
    mock.expire()
    expect(await tab.call()).toBe('admin')
    await eventually(() => tab.run(() => globalThis.isAwake)).toBe(true)
    await tab.run(() => navigator.locks.request('tokenlatch:call', () => {}))
    expect([mock.refreshes, mock.reuses]).toEqual([1, 0])
  })

  it('costs no request on plain http', async () => {
    const { mock, signedInTabs } = openSite({ worker, host: 'app.test' })
    const [tab] = await signedInTabs(1)
    mock.expire()
    expect([await tab.call(), await tab.run(() => reports)]).toEqual(['admin', []])
  })
})
