import { expect, it, vi } from 'vitest'
import { advance } from '../support/fake-time.js'
import { open } from '../support/sessions.js'

const TTL_MS = 1_800_000
const WRITE_INTERVAL_MS = TTL_MS / 30

async function signedIn(slidingTtlMs = TTL_MS) {
  const app = open({ backend: { slidingTtlMs } })
  await app.session.signIn({ accessToken: 'access-1' })
  return { ...app, expiresAt: () => app.session.getState().expiresAt }
}

it('tells subscribers once of a burst of requests', async () => {
  const app = await signedIn()
  const listener = vi.fn()
  app.session.subscribe(listener)
  await advance(5000)
  const startedAt = Date.now()
  for (let count = 0; count < 20; count++) {
    await app.request()
    await advance(40)
  }
  expect(listener).toHaveBeenCalledOnce()
  expect(app.expiresAt()).toBe(startedAt + TTL_MS)
})

it("counts the burst's last request too, so that the session ends no sooner than the server's", async () => {
  const app = await signedIn()
  await advance(5000)
  await app.request()
  await advance(900)
  await app.request()
  const end = Date.now() + TTL_MS

  await advance(WRITE_INTERVAL_MS)
  expect([app.expiresAt(), app.stored().expiresAt]).toEqual([end, end])
  await advance(end - Date.now() - 1)
  expect(app.status()).toBe('signedIn')
  await advance(1)
  expect(app.status()).toBe('signedOut')
})

it('puts off less where the lifetime is short', async () => {
  const app = await signedIn(3000)
  await advance(100)
  await app.request()
  expect(app.expiresAt()).toBe(Date.now() + 3000)
})

it("does not give a move that was put off to the next user's token", async () => {
  const app = await signedIn()
  await advance(500)
  await app.request()
  await app.session.signIn({ accessToken: 'access-2', accessTtlMs: 600_000 })
  const end = app.expiresAt()
  await advance(WRITE_INTERVAL_MS)
  expect(app.expiresAt()).toBe(end)
})

it('does not let a move that was put off undo a later one', async () => {
  const app = await signedIn()
  await advance(500)
  await app.request()
  await advance(5000)
  await app.request()
  const end = Date.now() + TTL_MS
  await advance(WRITE_INTERVAL_MS)
  expect(app.expiresAt()).toBe(end)
})

it('follows a clock that is set back', async () => {
  const app = await signedIn()
  vi.setSystemTime(Date.now() - 60_000)
  await app.request()
  expect(app.expiresAt()).toBe(Date.now() + TTL_MS)
})
