import { describe, expect, it } from 'vitest'
import { advance, deferred, settle, sleepDevice, track } from '../support/fake-time.js'
import { countingBackend, GRANT } from '../support/sessions.js'
import { createTabs } from './tabs.js'

async function twoTabs(backend, grant) {
  const tabs = createTabs({ backend: countingBackend(backend) })
  const [one, two] = [tabs.openTab(), tabs.openTab()]
  await one.session.signIn({ ...GRANT, userId: 'admin', ...grant })
  tabs.deliver()
  const tokens = () => Promise.all([one, two].map(({ session }) => session.getToken()))
  return { ...tabs, one, two, tokens, first: one.stored() }
}

const ended = ({ v, id, gen }, why) => ({ v, id, gen, ended: why })

it('tells other tabs of a sign-in, a refresh and a refusal', async () => {
  const { one, two, deliver } = await twoTabs()
  await one.session.refresh()
  deliver()
  await one.request(() => ({ status: 401, body: { error: 'TOKEN_INVALID' } })).catch(() => {})
  deliver()
  expect([two.events(), two.platform.navigations]).toEqual([
    [
      ['signedIn', { remote: true }],
      ['refreshed', { remote: true }],
      ['signedOut', { why: 'TOKEN_INVALID', remote: true }],
    ],
    [],
  ])
})

describe("a slow tab's write", () => {
  it('of an older token is put right, and its newer profile is kept', async () => {
    const { one, two, first, overwrite, tokens } = await twoTabs()
    await one.session.refresh()
    overwrite({ ...first, profile: { roles: ['late'] }, rev: 1 })
    expect([await tokens(), two.session.getState().roles]).toEqual([['access-2', 'access-2'], ['late']])
    expect(one.stored()).toMatchObject({ refreshToken: 'refresh-2', profile: { roles: ['late'] } })
  })

  it('of a newer token takes the newer profile along', async () => {
    const { one, first, overwrite } = await twoTabs()
    await one.session.setProfile({ roles: ['mine'] })
    overwrite({ ...first, gen: 2, accessToken: 'newer' })
    expect(one.stored()).toMatchObject({ accessToken: 'newer', profile: { roles: ['mine'] } })
  })

  it('does not undo a sign-out', async () => {
    const { one, first, overwrite, items, tokens } = await twoTabs()
    await one.session.signOut()
    overwrite({ ...first, gen: 2 })
    expect([await tokens(), items.size]).toEqual([[null, null], 0])
  })

  it('does not undo a change of user, even if the tab that made it is gone', async () => {
    const { one, two, first, overwrite, deliver } = await twoTabs()
    sleepDevice(-60_000)
    await one.session.signIn({ accessToken: 'next-user' })
    deliver()
    one.session.dispose()
    overwrite(first)
    expect([await two.session.getToken(), two.stored().accessToken]).toEqual(['next-user', 'next-user'])
  })

  it.each([
    ['the current token', (first) => ended({ ...first, gen: 2 }, 'AUTH_INVALID'), null],
    ['a replaced token', (first) => ended(first, 'AUTH_INVALID'), 'access-2'],
    ['an earlier sign-in', (first) => ended({ ...first, id: '1-a' }, 'AUTH_INVALID'), 'access-2'],
    ['a stamp that has since moved', (first) => ended({ ...first, gen: 2 }, 'expired'), 'access-2'],
  ])('of the end of %s counts only if it still holds', async (_, write, token) => {
    const { one, first, overwrite, tokens } = await twoTabs()
    await one.session.refresh()
    overwrite(write(first))
    expect(await tokens()).toEqual([token, token])
  })

  it('of a refused token does not revive it, but a newer one does', async () => {
    const { one, first, overwrite, tokens } = await twoTabs()
    overwrite(ended(first, 'AUTH_INVALID'))
    overwrite({ ...first, rev: 1, profile: {} })
    expect([await tokens(), one.stored()]).toEqual([[null, null], ended(first, 'AUTH_INVALID')])
    overwrite({ ...first, gen: 2 })
    expect(await tokens()).toEqual(['access-1', 'access-1'])
  })

  it.each(['expiresAt', 'receivedAt'])('of an earlier %s is put right, and of a later one stands', async (stamp) => {
    const { one, first, overwrite } = await twoTabs({}, { accessTtlMs: 60_000 })
    overwrite({ ...first, [stamp]: first[stamp] - 1 })
    expect(one.stored()).toEqual(first)
    overwrite({ ...first, [stamp]: first[stamp] + 1 })
    expect(one.stored()[stamp]).toBe(first[stamp] + 1)
  })
})

it('takes back a record that the app cleared and restored', async () => {
  const { first, items, overwrite, tokens, one } = await twoTabs()
  items.clear()
  one.platform.wake('visible')
  expect(one.status()).toBe('signedOut')
  overwrite(first)
  expect(await tokens()).toEqual(['access-1', 'access-1'])
})

it('removes nothing from a tab that only heard of the sign-out', async () => {
  const { one, two, first, deliver, overwrite } = await twoTabs()
  await one.session.signIn({ accessToken: 'next-user' })
  deliver()
  await one.session.signOut()
  one.session.dispose()
  deliver()
  overwrite(first)
  expect(two.stored()).toEqual(first)
})

it('hands a token that storage refused to the other tabs', async () => {
  const { one, deliver, tokens } = await twoTabs()
  one.storage.broken.write = true
  await one.session.refresh()
  deliver()
  expect([await tokens(), one.stored().gen]).toEqual([['access-2', 'access-2'], 1])
})

it('hands it to a tab that has yet to hear of the sign-in', async () => {
  const { openTab, members } = createTabs({ backend: countingBackend() })
  const [one, two] = [openTab(), openTab()]
  await one.session.signIn(GRANT)
  one.storage.broken.write = true
  await one.session.refresh()
  const { inbox, listener } = [...members][1]
  listener(inbox.find(Boolean))
  expect(await two.session.getToken()).toBe('access-2')
})

describe('a tab that has not heard of a sign-out', () => {
  const readRenewal = (headers) => ({ accessToken: headers.token })

  it.each([
    ['a profile', ({ session }) => session.setProfile({ roles: [] }).catch(() => {})],
    ['a renewal', (tab) => tab.request(() => ({ status: 200, headers: { token: 'renewed' } }))],
    ['a sliding stamp', (tab) => tab.request().then(() => advance(2000))],
  ])('does not write %s over it', async (_, act) => {
    const { one, two, items } = await twoTabs({ readRenewal, slidingTtlMs: 60_000 })
    await one.session.signOut()
    await act(two)
    expect([items.has('tokenlatch'), two.status()]).toEqual([false, 'signedOut'])
  })

  it('does not give its profile to the next user', async () => {
    const { one, two } = await twoTabs()
    await one.session.signIn({ accessToken: 'next-user' })
    await expect(two.session.setProfile({ roles: ['admin'] })).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    expect(two.session.getState().roles).toEqual([])
  })
})

it("does not send a guest's request as the user that another tab revived", async () => {
  const { two, first, overwrite } = await twoTabs()
  overwrite(ended(first, 'AUTH_INVALID'))
  const reply = deferred()
  const request = track(two.request(() => reply.promise))
  overwrite({ ...first, gen: 2 })
  reply.resolve(401)
  await settle()
  expect([request.error.code, two.attempts.length, two.status()]).toEqual(['SESSION_CHANGED', 1, 'signedIn'])
})

it("removes a sign-in that another tab restored from the cookie before it heard of this one's sign-out", async () => {
  const { one, first, overwrite } = await twoTabs({ cookie: 'refresh' })
  await one.session.signOut()
  overwrite({ ...first, id: `${parseInt(first.id)}-restored` })
  expect([one.status(), one.stored()]).toEqual(['signedOut', null])
})
