import { memoryStorage } from 'tokenlatch'
import { describe, expect, it, vi } from 'vitest'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { grantOf, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

describe.each([
  ['shared storage', () => undefined],
  ['memory', memoryStorage],
])("refresh() with cookie: 'refresh' and %s, after a sign-out", (_, storage) => {
  async function signedOut() {
    const refresh = vi.fn(async () => grantOf('a'))
    const { openTab, deliver } = createTabs({ backend: { cookie: 'refresh', refresh } })
    const launch = () => openTab({ storage: storage() })
    const app = launch()
    await app.session.ready
    await app.session.signOut()
    refresh.mockClear().mockResolvedValue(grantOf('b'))
    return { app, refresh, launch, deliver }
  }

  it('signs in each time, and other tabs and later launches follow', async () => {
    const { app, launch, deliver } = await signedOut()
    for (let round = 0; round < 2; round++) {
      const callback = launch()
      expect(callback.status()).toBe('signedOut')
      await outcomeOf(callback.session.refresh(), 6000)
      deliver()
      const reloaded = launch()
      await advance(6000)
      expect([callback, app, reloaded].map(({ session }) => session.getState().user)).toEqual(['b', 'b', 'b'])
      await callback.session.signOut()
      deliver()
      expect([app.status(), reloaded.status()]).toEqual(['signedOut', 'signedOut'])
    }
  })

  it('shares one call', async () => {
    const { app, refresh } = await signedOut()
    await Promise.all([app.session.refresh(), app.session.refresh()])
    expect([app.status(), refresh.mock.calls.length]).toEqual(['signedIn', 1])
  })

  it.each([
    ['AUTH_INVALID', async () => null],
    ['REFRESH_FAILED', () => Promise.reject(new Error('Offline'))],
  ])('stays signed out after %s, and nothing else tries the cookie', async (code, answer) => {
    const { app, refresh, launch } = await signedOut()
    refresh.mockImplementation(answer)
    expect((await outcomeOf(app.session.refresh(), 10_000)).error.code).toBe(code)
    refresh.mockClear()
    app.platform.wake('online')
    expect([await app.session.getToken(), await app.request(), launch().status()]).toEqual([null, 200, 'signedOut'])
    expect([refresh.mock.calls, app.platform.navigations]).toEqual([[], []])
  })

  it.each([
    ['at once', () => {}],
    ['during the call', settle],
  ])('yields to a sign-out %s', async (_, wait) => {
    const { app, refresh } = await signedOut()
    const answer = deferred()
    refresh.mockReturnValue(answer.promise)
    const refreshing = track(app.session.refresh())
    await wait()
    await app.session.signOut()
    answer.resolve(grantOf('b'))
    await settle()
    expect([refreshing.error.code, app.status()]).toEqual(['SESSION_CHANGED', 'signedOut'])
  })
})

it("tries the cookie after a refusal too, and replays nothing of the last user's with it", async () => {
  const refresh = vi.fn().mockResolvedValueOnce(grantOf('a')).mockResolvedValueOnce(null)
  const app = open({ backend: { cookie: 'refresh', refresh } })
  await app.session.ready
  const late = deferred()
  const slow = track(app.request(() => late.promise))
  await expect(app.session.refresh()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  refresh.mockResolvedValue(grantOf('b'))
  await outcomeOf(app.session.refresh())
  late.resolve(401)
  await settle()
  expect([app.session.getState().user, slow.error.code, app.attempts.length]).toEqual(['b', 'SESSION_CHANGED', 1])
})

it('makes no second call when it has joined the refused refresh of a launch', async () => {
  const refresh = vi.fn(async () => null)
  const { session } = open({ backend: { cookie: 'refresh', refresh } })
  await expect(session.refresh()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  expect(refresh).toHaveBeenCalledTimes(1)
})
