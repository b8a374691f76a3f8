import { expect, it } from 'vitest'
import { useBrowser } from './support/use-browser.js'
import { eventually } from './support/waiting.js'

const COUNT = 14
const openSite = useBrowser({ spareTabs: COUNT })

it('fails no request when 14 tabs that share only a refresh cookie, 13 of them hidden, all refresh', async () => {
  const { mock, signedInTabs } = openSite({ cookie: 'refresh', storage: 'memory' })
  const tabs = await signedInTabs(COUNT)
  const hidden = await Promise.all(tabs.map((tab) => tab.run(() => document.hidden)))
  expect(hidden.filter(Boolean).length).toBeGreaterThanOrEqual(COUNT - 1)

  mock.expire()
  const gate = mock.hold('refresh', 'reply')
  const calls = Promise.all(tabs.map((tab) => tab.call()))
  await Promise.all(tabs.map((tab) => eventually(tab.queueLength).toBe(1)))
  // Hidden tabs wake together, once a second. A call that takes no time would let several of them through at each waking.
  mock.delay('refresh', 100, Infinity)
  gate.release()

  const users = await calls
  expect(mock.reuses).toBe(0)
  const failures = users.filter((user) => user !== 'admin')
  expect(failures).toEqual([])
})
