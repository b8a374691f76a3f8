import { describe, expect, it, vi } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle } from '../support/fake-time.js'
import { countingBackend, GRANT, grantOf, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

/** Logs each set-up and clean-up with its user. `wrap` may delay or replace what the set-up returns. */
function watch(session, { log = [], wrap = (cleanUp) => cleanUp } = {}) {
  const stop = session.whileSignedIn(() => {
    const { user } = session.getState()
    log.push(`+${user}`)
    return wrap(() => void log.push(`-${user}`), user)
  })
  return { log, stop }
}

it('runs once for each sign-in, the same user’s too, and not for a new token or profile', async () => {
  const { session } = open({ backend: countingBackend() })
  const { log } = watch(session)
  await session.signIn({ ...grantOf('a'), ...GRANT })
  await session.refresh()
  await session.setProfile({ roles: ['admin'] })
  expect(log).toEqual(['+a'])
  await session.signIn(grantOf('a'))
  await session.signIn(grantOf('b'))
  await session.signOut()
  expect(log).toEqual(['+a', '-a', '+a', '-a', '+b', '-b'])
})

it('cleans up when the server ends the sign-in, and when it runs out', async () => {
  const { session, request } = open()
  const { log } = watch(session)
  await session.signIn(grantOf('a'))
  await outcomeOf(request(() => 401))
  await session.signIn({ ...grantOf('b'), accessTtlMs: 5000 })
  await advance(5000)
  expect(log).toEqual(['+a', '-a', '+b', '-b'])
})

it('goes on through a reauthenticate that brings the same user back', async () => {
  const { session, request } = open({ reauthenticate: async () => ({ ...grantOf('a'), accessToken: 'new' }) })
  const { log } = watch(session)
  await session.signIn(grantOf('a'))
  expect(await request(({ Authorization }) => (Authorization === 'Bearer new' ? 200 : 401))).toBe(200)
  expect(log).toEqual(['+a'])
})

it('sets up a stored sign-in: at once, or when slow storage has opened', async () => {
  const { session, storage } = open()
  await session.signIn(grantOf('a'))
  expect(watch(session).log).toEqual(['+a'])

  const slow = { ...countingStorage(storage.items), getItem: async (key) => storage.getItem(key) }
  const next = open({ platform: fakePlatform({ storage: slow }) }).session
  const [kept, stopped] = [watch(next), watch(next)]
  stopped.stop()
  expect(kept.log).toEqual([])
  await next.ready
  expect([kept.log, stopped.log]).toEqual([['+a'], []])
})

it("runs every clean-up before a listener or a set-up sees another tab's user", async () => {
  const { openTab, deliver } = createTabs()
  const [here, there] = [openTab().session, openTab().session]
  await here.signIn(grantOf('a'))
  const log = []
  here.subscribe(({ user }) => log.push(`state ${user}`))
  here.on('signedIn', () => log.push('signedIn'))
  watch(here, { log })
  watch(here, { log })
  deliver()
  await there.signIn(grantOf('b'))
  deliver()
  expect(log).toEqual(['+a', '+a', '-a', '-a', 'state b', '+b', '+b', 'signedIn'])
})

describe('an async set-up', () => {
  async function switchDuringSetUp() {
    const app = open()
    const gate = deferred()
    const wrap = (cleanUp, user) => (user === 'a' ? gate.promise.then(() => cleanUp) : cleanUp)
    const watcher = watch(app.session, { wrap })
    await app.session.signIn(grantOf('a'))
    await app.session.signIn(grantOf('b'))
    return { ...app, ...watcher, gate }
  }

  it('that outlasts its sign-in is cleaned up before the next, and a sign-in between them is skipped', async () => {
    const { session, log, gate, platform } = await switchDuringSetUp()
    await session.signIn(grantOf('c'))
    gate.resolve()
    await advance(60_000)
    expect(log).toEqual(['+a', '-a', '+c'])
    expect(platform.reported).toEqual([])
  })

  it('that hangs holds the next back for refreshTimeoutMs, and is reported', async () => {
    const { session, log, gate, platform } = await switchDuringSetUp()
    await advance(10_000)
    expect(log).toEqual(['+a', '+b'])
    expect(platform.reported[0].message).toContain('whileSignedIn')
    gate.resolve()
    await settle()
    await session.signOut()
    expect(log).toEqual(['+a', '+b', '-a', '-b'])
  })

  it.each(['stop', 'dispose'])('is still cleaned up after %s', async (way) => {
    const { session, log, gate, stop, platform } = await switchDuringSetUp()
    ;({ stop, dispose: session.dispose })[way]()
    await advance(60_000)
    gate.resolve()
    await settle()
    expect([log, platform.reported]).toEqual([['+a', '-a'], []])
  })

  it('that has finished is cleaned up in the same tick as the sign-out', async () => {
    const { session } = open()
    const { log } = watch(session, { wrap: async (cleanUp) => cleanUp })
    await session.signIn(grantOf('a'))
    await settle()
    void session.signOut()
    expect(log).toEqual(['+a', '-a'])
  })
})

it('waits for an async clean-up', async () => {
  const { session } = open()
  const gate = deferred()
  const { log } = watch(session, { wrap: (cleanUp) => () => gate.promise.then(cleanUp) })
  await session.signIn(grantOf('a'))
  await session.signIn(grantOf('b'))
  gate.resolve()
  await settle()
  expect(log).toEqual(['+a', '-a', '+b'])
})

const fail = () => {
  throw new Error('broken')
}
it.each([
  ['set-up throws', fail, 2],
  ['set-up rejects', async () => fail(), 2],
  ['clean-up throws', () => fail, 1],
  ['clean-up rejects', () => async () => fail(), 1],
  ['set-up returns data', async () => ({ menu: [] }), 0],
])('harms nothing if a %s', async (_, behaviour, errors) => {
  const { session, platform } = open()
  const setUp = vi.fn(behaviour)
  session.whileSignedIn(setUp)
  const { log } = watch(session)
  await session.signIn(grantOf('a'))
  await session.signIn(grantOf('b'))
  await settle()
  expect(log).toEqual(['+a', '-a', '+b'])
  expect(setUp).toHaveBeenCalledTimes(2)
  expect(platform.reported.map(({ message }) => message)).toEqual(Array(errors).fill('broken'))
})

it('cleans up after a set-up that signs out', async () => {
  const { session, status } = open()
  const { log } = watch(session, { wrap: (cleanUp) => (void session.signOut(), cleanUp) })
  const later = watch(session)
  await session.signIn(grantOf('a'))
  await settle()
  expect([log, later.log, status()]).toEqual([['+a', '-a'], [], 'signedOut'])
})

it('cleans up once on stop and on dispose, and sets up nothing after them', async () => {
  const { session } = open()
  const [stopped, disposed] = [watch(session), watch(session)]
  await session.signIn(grantOf('a'))
  stopped.stop()
  stopped.stop()
  await session.signIn(grantOf('b'))
  session.dispose()
  disposed.stop()
  expect([stopped.log, disposed.log, watch(session).log]).toEqual([['+a', '-a'], ['+a', '-a', '+b', '-b'], []])
})

it('names a set-up that is no function', () => {
  expect(() => open().session.whileSignedIn(Promise.resolve())).toThrow('whileSignedIn must be a function')
})
