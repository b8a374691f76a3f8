import { describe, expect, it, vi } from 'vitest'
import { deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { countingBackend, GRANT, open, refuseFirst } from '../support/sessions.js'

describe('the state', () => {
  it('is the same object until it changes, and so are its unchanged fields', async () => {
    const { session, events } = open({ backend: countingBackend() })
    const listener = vi.fn()
    const unsubscribe = session.subscribe(listener)
    await session.signIn({ ...GRANT, user: { name: 'admin' } })
    const before = session.getState()
    await session.refresh()
    await session.setProfile({ user: { name: 'admin' } })
    expect(session.getState()).toBe(before)
    await session.setProfile({ roles: ['admin'] })
    expect(session.getState().user).toBe(before.user)
    unsubscribe()
    await session.signOut()
    expect(listener.mock.calls.map(([{ roles }]) => roles)).toEqual([[], ['admin']])
    expect(events().filter(([name]) => /signed|refreshed/.test(name))).toEqual([
      ['signedIn', { remote: false }],
      ['refreshed', { remote: false }],
      ['signedOut', { why: 'signOut', remote: false }],
    ])
  })

  it('keeps the profile through a reload, and not into the next sign-in', async () => {
    const { session, platform } = open()
    await session.signIn(GRANT)
    await session.setProfile({ user: 'admin', permissions: ['*'] })
    expect(open({ platform }).session.getState()).toMatchObject({ user: 'admin', permissions: ['*'] })
    await session.signIn(GRANT)
    expect(session.getState()).toMatchObject({ user: undefined, permissions: [] })
  })

  it('refuses a wrong profile, and any with nobody signed in', async () => {
    const { session } = open()
    await expect(session.setProfile({ roles: [] })).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    await session.signIn({ ...GRANT, roles: ['admin'] })
    for (const wrong of [null, { name: 'admin' }, { roles: 'admin' }, { permissions: [1] }, { user: 1, userName: 2 }]) {
      await expect(session.setProfile(wrong)).rejects.toThrow('setProfile takes { user, roles')
    }
    await expect(session.setProfile({ user: { id: 1n } })).rejects.toThrow(/BigInt/)
    expect(session.getState().roles).toEqual(['admin'])
  })
})

it('reports listeners that throw or reject, and waits for none', async () => {
  const app = open({ backend: countingBackend() })
  app.session.on('refreshed', () => new Promise(() => {}))
  app.session.on('refreshed', () => Promise.reject(new Error('Rejected')))
  app.session.on('queued', () => {
    throw new Error('Thrown')
  })
  await app.session.signIn(GRANT)
  expect(await app.request(refuseFirst)).toBe(200)
  expect(app.platform.reported.map(({ message }) => message)).toEqual(['Thrown', 'Rejected'])
})

describe('tokens for other clients', () => {
  it('are null for a guest, who is not sent to login', async () => {
    const { session, platform } = open({ backend: { headers: () => ({ tenant: '1', unset: null }) } })
    expect([await session.getToken(), await session.getHeaders(), platform.navigations]).toEqual([
      null,
      { tenant: '1' },
      [],
    ])
    await expect(session.refresh()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it('are renewed only if the current one was rejected, as a token or as a header', async () => {
    const { session } = open({ backend: countingBackend() })
    await session.signIn(GRANT)
    const tokens = []
    for (const rejected of ['other', 'access-1', 'Bearer access-2']) tokens.push(await session.getToken({ rejected }))
    expect(tokens).toEqual(['access-1', 'access-2', 'access-3'])
  })

  it("never end a session on the caller's word", async () => {
    const { session, status } = open()
    await session.signIn(GRANT)
    expect(await session.getToken({ rejected: 'access-1' })).toBeNull()
    await expect(session.refresh()).rejects.toMatchObject({ code: 'REFRESH_FAILED', reason: 'unsupported' })
    expect(status()).toBe('signedIn')
  })

  it('are null once the refresh is refused, and reject in an outage', async () => {
    const refresh = vi.fn().mockRejectedValueOnce(new Error('Offline')).mockResolvedValue(null)
    const { session, platform } = open({ backend: { refresh }, refreshTimeoutMs: 100 })
    await session.signIn(GRANT)
    await expect(session.getToken({ rejected: 'access-1' })).rejects.toMatchObject({
      code: 'REFRESH_FAILED',
      reason: 'outage',
    })
    expect(await session.getToken()).toBe('access-1')
    platform.wake('online')
    expect([await session.getToken({ rejected: 'access-1' }), platform.navigations.length]).toEqual([null, 1])
  })
})

it('refreshes for a body that cannot be replayed, and says what to do', async () => {
  const app = open({ backend: countingBackend() })
  await app.session.signIn(GRANT)
  await expect(app.request(refuseFirst, { replayable: false })).rejects.toMatchObject({
    code: 'NOT_REPLAYABLE',
    response: 401,
    message: expect.stringContaining('Send it again'),
  })
  expect([app.attempts.length, await app.request(refuseFirst, { replayable: false })]).toEqual([1, 200])
})

it('revokes the tokens of a refresh that answers after the sign-out', async () => {
  const answer = deferred()
  const signOut = vi.fn()
  const { session } = open({ backend: { refresh: () => answer.promise, signOut } })
  await session.signIn(GRANT)
  track(session.refresh())
  await settle()
  await session.signOut()
  await session.signOut()
  answer.resolve({ accessToken: 'access-2', refreshToken: 'refresh-2' })
  await settle()
  expect(signOut.mock.calls.map(([{ refreshToken }]) => refreshToken)).toEqual(['refresh-1', 'refresh-2'])
})

it('leaves no timer, listener or waiting request after dispose', async () => {
  const app = open({ backend: { refresh: () => new Promise(() => {}) } })
  await app.session.signIn({ ...GRANT, accessTtlMs: 1000, refreshTtlMs: 60_000 })
  const waiting = app.request(refuseFirst)
  await settle()
  app.events().length = 0
  app.session.dispose()
  expect((await outcomeOf(waiting)).error).toMatchObject({ code: 'SESSION_CHANGED', reason: 'disposed' })
  await expect(app.request()).rejects.toMatchObject({ reason: 'disposed' })
  await expect(app.session.setProfile({ roles: [] })).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
  app.session.requireLogin()
  await app.session.signOut()
  expect([vi.getTimerCount(), app.platform.watchers.size, app.events(), app.platform.navigations]).toEqual([
    0,
    0,
    [],
    [],
  ])
})
