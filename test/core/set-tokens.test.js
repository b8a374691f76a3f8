import { defineBackend } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { advance, deferred, settle, track } from '../support/fake-time.js'
import { countingBackend, GRANT, jwt, open, refuseFirst } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const tokensOf = ({ accessToken, refreshToken }) => [accessToken, refreshToken]

it('keeps the sign-in and whatever the reply leaves out', async () => {
  const app = open({ backend: countingBackend() })
  const setUp = vi.fn()
  app.session.whileSignedIn(setUp)
  await app.session.signIn({ ...GRANT, user: 'admin', roles: ['boss'], refreshTtlMs: 9000 }, { remember: false })
  const { id, run, refreshExpiresAt } = app.stored()
  await app.session.setTokens({ accessToken: 'tenant', permissions: ['read'], accessTtlMs: 5000 })
  expect(app.stored()).toMatchObject({ id, run, refreshExpiresAt, accessToken: 'tenant', refreshToken: 'refresh-1' })
  expect(app.session.getState()).toMatchObject({ user: 'admin', roles: ['boss'], permissions: ['read'] })
  expect([setUp.mock.calls.length, app.events('signedIn').length, app.events('refreshed').length]).toEqual([1, 1, 1])

  await app.session.setTokens({ refreshToken: 'alone' })
  expect(app.stored()).toMatchObject({ accessToken: 'tenant', refreshToken: 'alone', expiresAt: Date.now() + 5000 })
})

it("takes a described server's partial replies without a warning", async () => {
  const app = open({ backend: defineBackend({ refresh: '/refresh', fields: { roles: 'data.groups' } }) })
  await app.session.signIn({ data: { token: 'one', refresh_token: 'refresh-1', groups: ['boss'] } })
  await app.session.setTokens({ data: { token: 'tenant' } })
  expect(tokensOf(app.stored())).toEqual(['tenant', 'refresh-1'])
  await app.session.setTokens({ refreshToken: 'alone' })
  expect(tokensOf(app.stored())).toEqual(['tenant', 'alone'])
  expect([app.session.getState().roles, app.platform.reported]).toEqual([['boss'], []])
})

it('replaces a refresh token that is the access token', async () => {
  const app = open({ backend: countingBackend() })
  await app.session.signIn({ accessToken: 'one', refreshToken: 'one' })
  await app.session.setTokens({ accessToken: 'two' })
  expect(tokensOf(app.stored())).toEqual(['two', 'two'])
})

it('replays a request whose old token is refused afterwards, with no refresh', async () => {
  const backend = countingBackend()
  const app = open({ backend })
  await app.session.signIn(GRANT)
  const request = app.request(refuseFirst)
  await app.session.setTokens({ accessToken: 'tenant' })
  expect([await request, backend.refresh.mock.calls]).toEqual([200, []])
})

it('rejects if nobody is signed in, or another tab has changed the user unheard', async () => {
  const { openTab } = createTabs()
  const [here, there] = [openTab(), openTab()]
  await expect(here.session.setTokens(GRANT)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  await here.session.signIn(GRANT)
  await there.session.signIn({ accessToken: 'next-user' })
  await expect(here.session.setTokens(GRANT)).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
  expect(here.stored().accessToken).toBe('next-user')
})

it.each([
  [{ ...GRANT, userId: 1 }, { accessToken: 'new', userId: 2 }, 'another user'],
  [{ accessToken: jwt({ sub: 'a' }) }, { accessToken: jwt({ sub: 'b' }) }, 'another user'],
  [GRANT, { code: 500 }, 'no access token'],
  [GRANT, { accessToken: '', refreshToken: 'new' }, 'no access token'],
  [GRANT, Promise.resolve(GRANT), 'not a promise'],
])('names what is wrong with a reply, and changes nothing (%#)', async (grant, reply, message) => {
  const app = open()
  await app.session.signIn(grant)
  const before = app.stored()
  await expect(app.session.setTokens(reply)).rejects.toThrow(message)
  expect(app.stored()).toEqual(before)
})

it.each([
  [{ accessToken: jwt({ sub: 'a' }) }, { accessToken: jwt({ sub: 'a', tenant: 2 }), userId: 1 }],
  [{ accessToken: jwt({ sub: 'a' }), userId: 1 }, { accessToken: jwt({ sub: 'a', tenant: 2 }) }],
])("does not take an id that differs from the JWT's sub for another user (%#)", async (grant, reply) => {
  const { session } = open()
  await session.signIn(grant)
  await session.setTokens(reply)
  expect(await session.getToken()).toBe(reply.accessToken)
})

describe.each(['this tab', 'another tab'])('with a refresh under way in %s', (where) => {
  const REFRESHED = { accessToken: 'old-tenant', refreshToken: 'refresh-2' }

  async function overtake(reply) {
    const answer = deferred()
    const refresh = vi.fn(() => answer.promise)
    const { openTab, deliver } = createTabs({ backend: { refresh } })
    const tabs = [openTab(), openTab()]
    await tabs[0].session.signIn(GRANT)
    deliver()
    const request = track(tabs[where === 'this tab' ? 0 : 1].request(refuseFirst))
    await settle()
    await tabs[0].session.setTokens(reply)
    async function finish(result) {
      answer.resolve(result)
      await settle()
      deliver()
      await advance(100)
    }
    return { tabs, deliver, refresh, request, finish }
  }

  it.each([
    [{ accessToken: 'tenant', refreshToken: 'given' }, REFRESHED, 'given'],
    [{ accessToken: 'tenant' }, REFRESHED, 'refresh-2'],
    [{ accessToken: 'tenant', refreshToken: 'given' }, null, 'given'],
    [{ accessToken: 'tenant' }, null, 'refresh-1'],
  ])('keeps %j over the answer %j, with the refresh token %s', async (reply, result, refreshToken) => {
    const { tabs, request, finish } = await overtake(reply)
    await finish(result)
    expect([tokensOf(tabs[0].stored()), request.value]).toEqual([['tenant', refreshToken], 200])
    expect(await Promise.all(tabs.map(({ session }) => session.getToken()))).toEqual(['tenant', 'tenant'])
  })

  it('lets no tab spend the refresh token a second time', async () => {
    const { tabs, deliver, refresh, finish } = await overtake({ accessToken: 'tenant' })
    deliver()
    tabs.forEach(({ session }) => track(session.refresh()))
    await advance(1000)
    await finish(REFRESHED)
    expect(refresh.mock.calls.filter(([{ refreshToken }]) => refreshToken === 'refresh-1')).toHaveLength(1)
  })
})

it.each([
  [{ accessToken: 'tenant' }, 'refresh-2'],
  [{ accessToken: 'tenant', refreshToken: 'given' }, 'given'],
])("puts %j back over a slow tab's refresh", async (reply, refreshToken) => {
  const { openTab, overwrite } = createTabs({ backend: countingBackend() })
  const app = openTab()
  await app.session.signIn(GRANT)
  const before = app.stored()
  await app.session.setTokens(reply)
  overwrite({ ...before, gen: 2, accessToken: 'old-tenant', refreshToken: 'refresh-2', receivedAt: Date.now() + 50 })
  expect(tokensOf(app.stored())).toEqual(['tenant', refreshToken])
})
