import { memoryStorage } from 'tokenlatch'
import { describe, expect, it, vi } from 'vitest'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { countingBackend, GRANT, refuseFirst } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const SECOND = { accessToken: 'access-2', refreshToken: 'refresh-2' }

/** Two tabs, the first of them in the middle of a refresh. */
async function refreshing(backend) {
  const answer = deferred()
  const refresh = vi.fn(() => answer.promise)
  const tabs = createTabs({ backend: { refresh, ...backend } })
  const one = tabs.openTab()
  await one.session.signIn(GRANT)
  const two = tabs.openTab()
  track(one.session.refresh())
  await settle()
  return { ...tabs, one, two, answer, refresh }
}

it("waits for another tab's refresh, and finds its token with no notice", async () => {
  const { two, answer, refresh, locks } = await refreshing()
  const request = track(two.request(refuseFirst))
  await advance(1000)
  answer.resolve(SECOND)
  await advance(50)
  expect([request.value, refresh.mock.calls.length, [...locks.values()]]).toEqual([200, 1, [40_000]])
  await advance(4949)
  expect(locks.size).toBe(1)
  await advance(1)
  expect(locks.size).toBe(0)
})

it('takes over when the other tab meets an outage', async () => {
  const { two, answer, refresh } = await refreshing()
  const request = track(two.request(refuseFirst))
  refresh.mockImplementation(async () => (refresh.mock.calls.length > 3 ? SECOND : undefined))
  answer.resolve(undefined)
  await advance(1300)
  expect([request.value, two.events('refreshing').length]).toEqual([200, 1])
})

it('fails at its own timeout behind a tab that is stuck, and steals nothing', async () => {
  const { two, refresh } = await refreshing()
  expect((await outcomeOf(two.request(refuseFirst), 10_000)).error).toMatchObject({
    code: 'REFRESH_FAILED',
    reason: 'timeout',
  })
  expect([refresh.mock.calls.length, two.session.getRefreshStatus().isRefreshing]).toEqual([1, false])
})

describe("a refusal that overtakes another tab's refresh", () => {
  const refuseHard = (headers) => ({ status: refuseFirst(headers), body: { error: 'AUTH_INVALID' } })

  it('ends nothing', async () => {
    const { two, answer } = await refreshing()
    const request = track(two.request(refuseHard))
    await advance(100)
    expect(two.session.getRefreshStatus()).toEqual({ isRefreshing: false, queueLength: 1 })
    answer.resolve(SECOND)
    await advance(50)
    expect([request.value, two.events('signedOut')]).toEqual([200, []])
  })

  it('stands if that refresh never answers', async () => {
    const { two } = await refreshing()
    expect((await outcomeOf(two.request(refuseHard), 10_000)).error.code).toBe('AUTH_INVALID')
  })
})

it('sends a refused refresh token from no second tab, and takes its waiting requests to login', async () => {
  const { two, answer, refresh, locks } = await refreshing()
  const request = track(two.request(refuseFirst))
  await settle()
  answer.resolve({ code: 'TOKEN_INVALID', reason: 'kicked' })
  await advance(50)
  expect(request.error).toMatchObject({ code: 'TOKEN_INVALID', reason: 'kicked' })
  expect([refresh.mock.calls.length, two.platform.navigations.length, locks.size]).toEqual([1, 1, 1])
})

it("keeps the lock's name, and the new refresh token, through a renewal by header", async () => {
  const { one, two, answer, refresh, deliver } = await refreshing({
    readRenewal: ({ token }) => ({ accessToken: token }),
  })
  await two.request(() => ({ status: 200, headers: { token: 'renewed' } }))
  deliver()
  track(two.session.refresh())
  await advance(100)
  answer.resolve(SECOND)
  await advance(100)
  expect([refresh.mock.calls.length, one.stored()]).toEqual([1, expect.objectContaining(SECOND)])
})

it('keeps its lock through dispose until the call answers, and leaves the channel', async () => {
  const { one, two, answer, locks, members } = await refreshing()
  one.session.dispose()
  await settle()
  expect([locks.size, members.size]).toEqual([1, 1])
  answer.resolve(SECOND)
  await settle()
  expect([locks.size, two.stored().gen]).toEqual([0, 2])
})

describe('tabs that share only a cookie', () => {
  function twoTabs(backend) {
    const tabs = createTabs({ backend: { cookie: 'refresh', ...backend } })
    const [one, two] = [1, 2].map(() => tabs.openTab({ storage: memoryStorage() }))
    return { ...tabs, one, two }
  }

  it('take turns with it', async () => {
    const answer = deferred()
    const refresh = vi.fn(() => answer.promise)
    const { one, two } = twoTabs({ refresh })
    await advance(1000)
    expect(refresh).toHaveBeenCalledTimes(1)
    answer.resolve(GRANT)
    await advance(50)
    expect([one.status(), two.status(), refresh.mock.calls.length]).toEqual(['signedIn', 'signedIn', 2])
  })

  it('hand the turn on by message, with no timer, which a hidden tab would run late', async () => {
    const answer = deferred()
    const { one, two, deliver } = twoTabs({ refresh: () => answer.promise })
    await settle()
    answer.resolve(GRANT)
    await settle()
    expect([one.status(), two.status()]).toEqual(['signedIn', 'loading'])
    deliver()
    await settle()
    expect(two.status()).toBe('signedIn')
  })

  it.each([
    ['admin', 0],
    ['viewer', 1],
    [undefined, 1],
  ])("follow a sign-in of %s over admin's with %i sign-outs", async (userId, signOuts) => {
    const backend = countingBackend()
    const { one, two, deliver } = twoTabs({
      refresh: async () => ({ ...(await backend.refresh()), userId: 'admin', refreshTtlMs: 1000 }),
    })
    await advance(2000)
    await one.session.signIn({ ...GRANT, userId })
    deliver()
    await two.request()
    expect([two.attempts[0].headers.Authorization, two.events('signedOut').length]).toEqual([
      'Bearer access-4',
      signOuts,
    ])
  })

  it("do not send a guest's request as the user who then signs in", async () => {
    const refresh = vi.fn(async () => null)
    const { one, two, deliver } = twoTabs({ refresh })
    await advance(100)
    const reply = deferred()
    const request = track(two.request(() => reply.promise, { authMode: 'required' }))
    refresh.mockResolvedValue(GRANT)
    await one.session.signIn(GRANT)
    deliver()
    reply.resolve(401)
    await advance(100)
    expect([request.error.code, two.status(), two.attempts.length]).toEqual(['SESSION_CHANGED', 'signedIn', 1])
  })

  it('do not sign out by the stamp of a cookie that another may have prolonged', async () => {
    const { two } = twoTabs({ refresh: async () => ({ ...GRANT, accessTtlMs: 1000, refreshTtlMs: 2000 }) })
    await advance(60_000)
    expect(two.status()).toBe('signedIn')
  })

  it('stay signed out when the app clears its storage after a sign-out', async () => {
    const { one, two, deliver, items } = twoTabs(countingBackend())
    await advance(100)
    await one.session.signOut()
    deliver()
    items.clear()
    two.platform.wake('visible')
    await advance(100)
    expect(two.status()).toBe('signedOut')
  })
})
