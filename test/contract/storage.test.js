// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { countingStorage } from '../support/fake-platform.js'
import { deferred, settle } from '../support/fake-time.js'
import { contract } from './harness.js'

contract('storage', [], (createApp) => {
  it('holds one record, and is not read for a request with a valid token', async () => {
    const app = await createApp()
    expect([...app.storage.items.keys()]).toEqual(['tokenlatch'])
    app.reload().storage.reads = 0
    await app.request()
    expect([app.received()[0].user, app.storage.reads]).toEqual(['admin', 0])
  })

  it('that is still loading makes requests wait', async () => {
    const inner = countingStorage()
    let loaded
    const app = await createApp({
      storage: { ...inner, getItem: (key) => loaded?.promise.then(() => inner.getItem(key)) },
    })
    loaded = deferred()
    app.reload().start()
    await settle()
    expect([app.status(), app.received()]).toEqual(['loading', []])
    loaded.resolve()
    await settle()
    expect([app.received()[0].user, app.events('signedIn')]).toEqual(['admin', []])
  })

  it('that holds junk means a guest', async () => {
    const app = await createApp()
    app.storage.items.set('tokenlatch', '{"v":1,"accessToken":')
    await app.reload().request()
    expect(app.received()[0].outcome).toBe('missing')
  })
})

contract('storage that is full', ['rotation'], (createApp) => {
  it('is reported, and memory wins over the older record', async () => {
    const app = await createApp()
    app.storage.broken.write = true
    for (let round = 0; round < 2; round++) {
      app.server.expire()
      await app.request()
    }
    expect([app.received().at(-1).outcome, app.server.reuses]).toEqual(['ok', 0])
    expect(app.events('storageError')[0]).toMatchObject({ operation: 'write', error: { message: 'Storage is full' } })
  })
})
