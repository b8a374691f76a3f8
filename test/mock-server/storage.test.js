import { expect, it } from 'vitest'
import { startSignedIn } from './wire.js'

/** Storage for several tabs, in which a write reaches the others only on `deliver`. */
function laggingStorage() {
  const views = []
  const writes = []
  const apply = (items, [key, value]) => (value === null ? items.delete(key) : items.set(key, value))
  function open() {
    const items = new Map(views[0])
    views.push(items)
    const write = (key, value) => writes.push([key, value]) && apply(items, [key, value])
    return {
      getItem: (key) => items.get(key) ?? null,
      setItem: write,
      removeItem: (key) => write(key, null),
      key: (index) => [...items.keys()][index],
      get length() {
        return items.size
      },
    }
  }
  return {
    open,
    writes,
    deliver: () => writes.splice(0).forEach((write) => views.forEach((items) => apply(items, write))),
  }
}

function twoTabs() {
  const storage = laggingStorage()
  return {
    ...storage,
    first: startSignedIn({ storage: storage.open() }),
    second: startSignedIn({ storage: storage.open() }),
  }
}

it('keeps tokens and switches through a reload', async () => {
  const storage = laggingStorage().open()
  const before = startSignedIn({ storage })
  const renewed = (await before.refresh()).body.data
  before.server.fail('/news', { status: 500 }, Infinity)
  const after = startSignedIn({ storage })
  for (const path of ['/orders', '/news', '/news']) await after.get(path, renewed.accessToken)
  await after.refresh(before.tokens.refreshToken)
  expect(after.outcomes()).toEqual(['ok', 'failed', 'failed', 'reused'])
})

it("accepts another tab's new tokens before its write arrives", async () => {
  const { first, second } = twoTabs()
  const renewed = (await first.refresh()).body.data
  await second.get('/orders', renewed.accessToken)
  await second.refresh(renewed.refreshToken)
  expect(second.outcomes()).toEqual(['ok', 'ok'])
})

it("loses neither tab's change when both write at once", async () => {
  const { first, second, deliver } = twoTabs()
  const viewer = second.server.login('viewer').data
  await first.refresh()
  second.server.kick('viewer')
  deliver()
  await first.get('/orders', viewer.accessToken)
  await second.refresh(first.tokens.refreshToken)
  expect([first.outcomes(), second.outcomes()]).toEqual([['ok', 'kicked'], ['reused']])
})

it('notices afterwards that two tabs spent one token', async () => {
  const { first, second, deliver } = twoTabs()
  const overwritten = (await first.refresh()).body.data
  await second.refresh(first.tokens.refreshToken)
  deliver()
  await first.refresh(overwritten.refreshToken)
  expect(first.server.reuses).toBe(1)
})

it('writes nothing for a start, a login or an ordinary request', async () => {
  const { first, writes } = twoTabs()
  await first.get()
  expect([first.outcomes(), writes]).toEqual([['ok'], []])
})

it("resets every tab, and leaves the app's keys", async () => {
  const shared = laggingStorage()
  const storage = shared.open()
  const [first, second] = [startSignedIn({ storage }), startSignedIn({ storage: shared.open() })]
  storage.setItem('cart', '3')
  await second.refresh()
  shared.deliver()
  first.server.reset()
  shared.deliver()
  await second.get()
  expect(second.outcomes()).toEqual(['ok', 'invalid'])
  expect([storage.key(0), storage.key(1), storage.length]).toEqual(['cart', expect.stringMatching(/:era$/), 2])
})
