import { describe, expect, it, vi } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { countingBackend, GRANT, open } from '../support/sessions.js'

const RECORD = { v: 1, id: '1-a', gen: 1, accessToken: 'stored' }
const holding = (text) => fakePlatform({ storage: countingStorage(new Map([['tokenlatch', text]])) })

it('opens the least record', async () => {
  expect(await open({ platform: holding(JSON.stringify(RECORD)) }).session.getToken()).toBe('stored')
})

it("carries a later release's fields along", async () => {
  const app = open({ platform: holding(JSON.stringify({ ...RECORD, ...GRANT, later: 1 })), backend: countingBackend() })
  await app.session.refresh()
  expect(app.stored()).toMatchObject({ gen: 2, later: 1 })
})

it.each([
  ...['', '{', 'null', '[]', '"text"', '<html>'],
  ...[
    { v: 2 },
    { id: 1 },
    { gen: '1' },
    { accessToken: undefined },
    { accessToken: 'a\nb' },
    { refreshToken: 7 },
    { expiresAt: 'soon' },
    { userId: 7 },
    { profile: { roles: 'admin' } },
    { profile: null },
  ].map((change) => JSON.stringify({ ...RECORD, ...change })),
])('takes %s for signed out, and leaves it in place', async (text) => {
  const app = open({ platform: holding(text) })
  await expect(app.request(() => 401)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  expect([app.status(), app.storage.items.get('tokenlatch')]).toEqual(['signedOut', text])
})

describe('storage that fails', () => {
  it('from the start is reported, and the session lives in memory', async () => {
    const platform = fakePlatform()
    platform.storage.broken = { read: true, write: true }
    const app = open({ platform, backend: countingBackend() })
    await app.session.signIn(GRANT)
    platform.storage.broken.read = false
    await app.session.refresh()
    expect([await app.session.getToken(), app.events('storageError').map(({ operation }) => operation)]).toEqual([
      'access-2',
      ['read', 'write', 'write'],
    ])
  })

  it("leaves no other user's session for the next launch", async () => {
    const { session, platform } = open()
    await session.signIn(GRANT)
    platform.storage.broken.write = true
    await session.signIn({ accessToken: 'next-user' })
    expect([await session.getToken(), open({ platform }).status()]).toEqual(['next-user', 'signedOut'])
  })

  it('once does not wipe the record that a later write stored', async () => {
    const inner = countingStorage()
    const setItem = vi.fn(async (key, value) => inner.setItem(key, value))
    const { session } = open({ storage: { ...inner, setItem } })
    await session.signIn(GRANT)
    setItem.mockRejectedValueOnce(new Error('Busy'))
    await Promise.all([session.signIn({ accessToken: 'second' }), session.signIn({ accessToken: 'third' })])
    await settle()
    expect(inner.text()).toContain('third')
  })

  it('for a large profile still takes new tokens', async () => {
    const inner = countingStorage()
    const setItem = (key, value) =>
      value.length > 500 ? Promise.reject(new Error(`No room for ${value}`)) : inner.setItem(key, value)
    const app = open({ storage: { ...inner, setItem }, backend: countingBackend() })
    await app.session.signIn({ ...GRANT, roles: ['admin'] })
    await app.session.setProfile({ user: 'x'.repeat(500) })
    await app.session.refresh()
    await settle()
    expect(JSON.parse(inner.items.get('tokenlatch'))).toMatchObject({
      refreshToken: 'refresh-2',
      profile: { roles: ['admin'] },
    })
    expect(
      app
        .events('storageError')
        .map(({ error }) => error.message)
        .join(),
    ).not.toMatch(/access-\d|refresh-\d/)
  })
})

describe('asynchronous storage', () => {
  it('is written in order, however long each write takes', async () => {
    const inner = countingStorage()
    const slow = deferred()
    const app = open({
      storage: { ...inner, setItem: (key, value) => slow.promise.then(() => inner.setItem(key, value)) },
    })
    const calls = [app.session.signIn(GRANT), app.session.signOut()].map(track)
    await settle()
    expect(calls.map(({ settled }) => settled)).toEqual([false, false])
    slow.resolve()
    await settle()
    expect([inner.writes, inner.items.size, calls.map(({ settled }) => settled)]).toEqual([1, 0, [true, true]])
  })

  it('lets a sign-out made while it loads reach the stored session', async () => {
    const inner = holding(JSON.stringify(RECORD)).storage
    const told = []
    const backend = { signOut: async ({ accessToken }) => told.push(accessToken) }
    const app = open({ storage: { ...inner, getItem: async (key) => inner.getItem(key) }, backend })
    await app.session.signOut()
    expect([told, inner.items.size]).toEqual([['stored'], 0])
  })

  it('that never answers delays the launch once, and nothing after it', async () => {
    const hang = () => new Promise(() => {})
    const app = open({ storage: { getItem: hang, setItem: hang, removeItem: hang }, backend: countingBackend() })
    const ready = track(app.session.ready)
    await advance(9999)
    expect([ready.settled, app.status()]).toEqual([false, 'loading'])
    await advance(1)
    expect([ready.settled, app.status(), app.events('storageError').length]).toEqual([true, 'signedOut', 1])
    await outcomeOf(app.session.signIn(GRANT))
    expect((await outcomeOf(app.session.getToken({ rejected: 'access-1' }))).value).toBe('access-2')
  })
})

it("notes no owner without userDataKeys, and clears a known user's data for an unknown one", async () => {
  const plain = open()
  await plain.session.signIn({ ...GRANT, userId: 'admin' })
  expect([...plain.storage.items.keys()]).toEqual(['tokenlatch'])

  const app = open({ userDataKeys: ['draft'] })
  app.storage.items.set('draft', "a guest's")
  await app.session.signIn({ ...GRANT, userId: 7 })
  expect(app.storage.items.has('draft')).toBe(true)
  await app.session.signIn(GRANT)
  expect([...app.storage.items.keys()]).toEqual(['tokenlatch'])
})
