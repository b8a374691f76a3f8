/* global session, signIn */
import { describe, expect, it } from 'vitest'
import { HOSTS, useBrowser } from './support/use-browser.js'
import { eventually } from './support/waiting.js'

const openSite = useBrowser()

async function pageAndWorker(options) {
  const site = openSite({ storage: 'indexedDb', ...options })
  const [tab] = await site.signedInTabs(1)
  return { ...site, tab, worker: await site.openWorker(tab) }
}

it.each(HOSTS)('shares one refresh between a page and its Web Worker on %s', async (host) => {
  const { mock, tab, worker } = await pageAndWorker({ host })
  for (const round of [1, 2, 3]) {
    mock.expire()
    const gate = mock.hold('refresh', 'reply')
    const users = Promise.all([tab.call(), worker.call()])
    for (const app of [tab, worker]) await eventually(app.queueLength).toBe(1)
    gate.release()
    expect([await users, mock.refreshes, mock.reuses]).toEqual([['admin', 'admin'], round, 0])
  }
})

describe.each([
  ['IndexedDB', {}],
  ['IndexedDB and a refresh cookie', { cookie: 'refresh' }],
  ['only a refresh cookie', { cookie: 'refresh', storage: 'memory' }],
])('a Web Worker that shares %s', (_, options) => {
  it('follows a change of user and a sign-out', async () => {
    const { tab, worker } = await pageAndWorker(options)
    expect(await worker.call()).toBe('admin')
    await tab.signIn('viewer')
    await eventually(worker.call).toBe('viewer')
    await tab.signOut()
    await eventually(worker.status).toBe('signedOut')
  })

  it('does not bring back a user whose sign-out never reached the server', async () => {
    const { tab, worker, openWorker } = await pageAndWorker(options)
    await tab.signOut()
    await eventually(worker.status).toBe('signedOut')
    const later = await openWorker(tab)
    expect([await later.status(), await later.turns()]).toEqual(['signedOut', 0])
  })
})

it('does not take a sign-in that is not remembered for one from before the browser closed', async () => {
  const { open, openWorker } = openSite({ storage: 'indexedDb' })
  const tab = await open()
  await tab.run(() => signIn('admin', { remember: false }))
  const worker = await openWorker(tab)
  await worker.run(() => session.refresh())
  expect([await worker.call(), await tab.call(), await tab.events('signedOut')]).toEqual(['admin', 'admin', []])
})
