import { describe, expect, it } from 'vitest'
import { HOSTS, useBrowser } from './support/use-browser.js'
import { eventually } from './support/waiting.js'

const openSite = useBrowser()
const PATIENT = { refreshTimeoutMs: 60_000 }

const outcomes = ({ requests }, wanted) => requests.filter(({ kind }) => kind === wanted).map(({ outcome }) => outcome)

/** Expires the token, and lets every tab learn of it in the same instant. */
async function expireInAll(mock, tabs) {
  const refusals = () => outcomes(mock, 'api').filter((outcome) => outcome === 'expired').length
  const before = { refreshes: mock.refreshes, refusals: refusals() }
  mock.expire()
  const gate = mock.hold('api', 'reply')
  const calls = Promise.all(tabs.map((tab) => tab.call()))
  await eventually(refusals).toBe(before.refusals + tabs.length)
  gate.release()
  return { users: await calls, refreshes: mock.refreshes - before.refreshes, reuses: mock.reuses }
}

describe.each(HOSTS)('an expired token on %s', (host) => {
  it('is met with the kind of lock that the host stands for', async () => {
    const tab = await openSite({ host }).open()
    expect(await tab.run(() => 'locks' in navigator)).toBe(host === 'localhost')
  })

  it.each([
    ['localStorage', 6, 15],
    ['indexedDb', 3, 4],
    ['cookie', 3, 4],
    ['encrypted', 3, 4],
  ])('is refreshed once a round with %s and %i tabs', async (storage, count, rounds) => {
    const { mock, signedInTabs } = openSite({ host, storage, ...PATIENT })
    const tabs = await signedInTabs(count)
    for (let round = 0; round < rounds; round++) {
      expect(await expireInAll(mock, tabs)).toEqual({ users: Array(count).fill('admin'), refreshes: 1, reuses: 0 })
    }
  })

  it('is refreshed by each tab in turn where they share only a refresh cookie', async () => {
    const { mock, signedInTabs } = openSite({ host, cookie: 'refresh', storage: 'memory', ...PATIENT })
    const tabs = await signedInTabs(3)
    // Calls that did not take turns would overlap.
    mock.delay('refresh', 30, Infinity)
    for (let round = 0; round < 3; round++) {
      expect(await expireInAll(mock, tabs)).toEqual({ users: Array(3).fill('admin'), refreshes: 3, reuses: 0 })
    }
  })
})

describe('a tab that is closed before its refresh call reaches the server', () => {
  async function stuckRefresh(host) {
    const { mock, signedInTabs } = openSite({ host, ...PATIENT })
    const [closed, other] = await signedInTabs(2)
    mock.expire()
    mock.fail('refresh', 'offline')
    const { release } = mock.hold('refresh', 'request')
    closed.send(() => globalThis.call())
    await eventually(() => mock.refreshes).toBe(1)
    return { mock, release, closed, other }
  }

  it('hands its Web Lock to a waiting tab', async () => {
    const { mock, release, closed, other } = await stuckRefresh('localhost')
    const user = other.call()
    await eventually(other.queueLength).toBe(1)
    await closed.close()
    release()
    expect([await user, outcomes(mock, 'refresh')]).toEqual(['admin', ['offline', 'ok']])
  })

  it('leaves a lease on plain http, and another tab refreshes once that has lapsed', async () => {
    const { mock, release, closed, other } = await stuckRefresh('app.test')
    await closed.close()
    release()
    await other.run((ms) => void (Date.now = () => new Date().getTime() + ms), PATIENT.refreshTimeoutMs + 30_000)
    expect([await other.call(), outcomes(mock, 'refresh')]).toEqual(['admin', ['offline', 'ok']])
  })
})
