import { memoryStorage } from 'tokenlatch'
import { describe, expect, it, vi } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { API, countingBackend, grantOf, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const needsToken = ({ Authorization }) => (Authorization ? 200 : 401)
const tokensSent = ({ attempts }) => attempts.map(({ headers }) => headers.Authorization?.slice('Bearer token-'.length))

/** Starts a sign-in whose reply the test gives, and which shows its outcome as `track` does. */
function exchange(session, options) {
  const reply = deferred()
  const outcome = track(session.signIn(reply.promise, options))
  const after = (action) => (value) => (action(value), settle())
  return Object.assign(outcome, { give: after(reply.resolve), fail: after(reply.reject) })
}

it('holds requests, tokens and ready until the reply has come', async () => {
  const app = open({ publicPaths: ['/exchange'] })
  const signingIn = exchange(app.session, { remember: false })
  const requests = ['required', 'optional', 'attach'].map((authMode) => app.request(needsToken, { authMode }))
  const waiters = [...requests, app.session.getToken(), app.session.ready].map(track)
  await app.request(undefined, { url: `${API}/exchange` })
  await app.request(undefined, { authMode: 'none' })
  expect([app.status(), waiters.some(({ settled }) => settled)]).toEqual(['loading', false])

  await signingIn.give(grantOf('a'))
  expect(waiters.map(({ value }) => value)).toEqual([200, 200, 200, 'token-a', undefined])
  expect(tokensSent(app)).toEqual([undefined, undefined, 'a', 'a', 'a'])
  expect([app.status(), app.stored().run, app.platform.navigations]).toEqual(['signedIn', 'first run', []])
})

it("replays a guest's request that was already out, whenever its refusal comes", async () => {
  const app = open()
  const late = deferred()
  const requests = [401, late.promise].map((first) => track(app.request((h) => (h.Authorization ? 200 : first))))
  const signingIn = exchange(app.session)
  await settle()
  await signingIn.give(grantOf('a'))
  late.resolve(401)
  await settle()
  expect([requests.map(({ value }) => value), app.platform.navigations]).toEqual([[200, 200], []])
})

it.each([
  ['rejects', (signingIn) => signingIn.fail(new Error('Bad code')), 'Bad code'],
  ['gives no token', (signingIn) => signingIn.give({ code: 500 }), 'no access token'],
])('lets the waiters go on as before if the promise %s', async (_, finish, message) => {
  const app = open()
  const signingIn = exchange(app.session)
  const [request, token, ready] = [app.request(needsToken), app.session.getToken(), app.session.ready].map(track)
  await finish(signingIn)
  expect(signingIn.error.message).toContain(message)
  expect([request.error.code, token.value, ready.settled]).toEqual(['AUTH_INVALID', null, true])
  expect([app.status(), app.platform.navigations.length]).toEqual(['signedOut', 1])
})

it.each([
  ['fails', ({ signingIn }) => signingIn.fail(new Error('Bad code')), 1],
  ['succeeds', ({ signingIn }) => signingIn.give(grantOf('a')), 0],
  ['is signed out', ({ session, signingIn }) => session.signOut().then(signingIn.fail), 0],
])('holds back a trip to login, which is due if the sign-in %s: %#', async (_, finish, trips) => {
  const { session, platform } = open()
  const signingIn = exchange(session)
  session.requireLogin()
  expect(platform.navigations).toEqual([])
  await finish({ session, signingIn })
  expect(platform.navigations).toHaveLength(trips)
})

it('releases requests after refreshTimeoutMs, names the cause, and still takes a late reply', async () => {
  const app = open()
  const signingIn = exchange(app.session)
  const [required, optional] = ['required', 'optional'].map((authMode) => track(app.request(undefined, { authMode })))
  await advance(9999)
  expect(required.settled).toBe(false)
  await advance(1)
  expect([required.error.code, required.error.reason, optional.value]).toEqual(['REFRESH_FAILED', 'timeout', 200])
  expect(app.platform.reported.map(({ message }) => message)).toEqual([expect.stringContaining('still pending')])
  await signingIn.give(grantOf('a'))
  expect([app.status(), app.platform.navigations]).toEqual(['signedIn', []])
})

it('does not hang on an exchange call that is not public', async () => {
  const app = open()
  const { error } = await outcomeOf(app.session.signIn(Promise.resolve().then(() => app.request())), 10_000)
  expect([error.message, app.status()]).toEqual([expect.stringContaining('publicPaths'), 'signedOut'])
})

describe('over a stored sign-in', () => {
  it.each([
    ['succeeds', 'give', 'b', ['+b']],
    ['fails', 'fail', 'a', ['+a']],
  ])('shows and sends nothing of it until the exchange %s', async (_, finish, user, expectedLog) => {
    const first = open()
    await first.session.signIn(grantOf('a'))
    const slow = { ...countingStorage(first.storage.items), getItem: async (key) => first.storage.getItem(key) }
    for (const storage of [slow, countingStorage(new Map(first.storage.items))]) {
      const app = open({ platform: fakePlatform({ storage }) })
      const signingIn = exchange(app.session)
      const log = []
      app.session.whileSignedIn(() => void log.push(`+${app.session.getState().user}`))
      track(app.request())
      await settle()
      expect([app.session.getState().user, app.status(), app.attempts]).toEqual([undefined, 'loading', []])
      await signingIn[finish](grantOf('b'))
      expect([tokensSent(app), log]).toEqual([[user], expectedLog])
    }
  })

  it("replays none of the last user's requests as the next", async () => {
    const app = open({ backend: countingBackend() })
    await app.session.signIn({ ...grantOf('a'), refreshToken: 'r' })
    const request = track(app.request(() => 401))
    const signingIn = exchange(app.session)
    await settle()
    await signingIn.give(grantOf('b'))
    expect([request.error.code, tokensSent(app)]).toEqual(['SESSION_CHANGED', ['a']])
  })

  it.each([
    ['succeeds', 'give', 0],
    ['fails', 'fail', 1],
  ])('leaves a refresh cookie untried unless the exchange fails: it %s', async (_, finish, refreshes) => {
    const backend = countingBackend({ cookie: 'refresh' })
    const app = open({ backend, storage: memoryStorage() })
    const signingIn = exchange(app.session)
    const seen = []
    app.session.subscribe(({ status }) => seen.push(status))
    await settle()
    await signingIn[finish](grantOf('b'))
    expect([backend.refresh.mock.calls.length, seen]).toEqual([refreshes, ['signedIn']])
  })
})

describe('another call meanwhile', () => {
  it('a signOut holds, and the server is told of the late tokens', async () => {
    const signOut = vi.fn()
    const app = open({ backend: { signOut } })
    const signingIn = exchange(app.session)
    const request = track(app.request())
    await app.session.signOut()
    expect(app.status()).toBe('signedOut')
    await signingIn.give(grantOf('a'))
    expect([signingIn.error.code, request.error.code]).toEqual(['SESSION_CHANGED', 'SESSION_CHANGED'])
    expect([app.stored(), signOut.mock.lastCall[0].accessToken]).toEqual([null, 'token-a'])
  })

  it('a signIn with a reply overrules it, unless that reply is no good', async () => {
    const app = open()
    const signingIn = exchange(app.session)
    track(app.request())
    await expect(app.session.signIn({})).rejects.toThrow('no access token')
    expect(app.status()).toBe('loading')
    await app.session.signIn(grantOf('b'))
    await signingIn.give(grantOf('a'))
    expect([signingIn.error.code, app.stored().userId, tokensSent(app)]).toEqual(['SESSION_CHANGED', 'b', ['b']])
  })

  it.each([
    ['a.give b.give', 'b'],
    ['b.give a.give', 'b'],
    ['a.fail b.give', 'b'],
    ['a.give b.fail', 'a'],
    ['b.fail a.give', 'a'],
  ])('of two exchanges, the later one that succeeds stands: %s', async (order, user) => {
    const app = open()
    const calls = { a: exchange(app.session), b: exchange(app.session) }
    track(app.request())
    for (const [name, finish] of order.split(' ').map((step) => step.split('.'))) {
      await calls[name][finish](grantOf(name))
    }
    expect([app.session.getState().user, tokensSent(app), calls[user].error]).toEqual([user, [user], undefined])
  })

  it.each([
    ['give', 'a', ['a']],
    ['fail', 'c', []],
  ])("another tab's sign-in gets none of the waiting requests: %s", async (finish, user, sent) => {
    const { openTab, deliver } = createTabs()
    const [here, there] = [openTab(), openTab()]
    const signingIn = exchange(here.session)
    const request = track(here.request())
    await there.session.signIn(grantOf('c'))
    deliver()
    await signingIn[finish](grantOf('a'))
    deliver()
    expect([here, there].map(({ session }) => session.getState().user)).toEqual([user, user])
    expect([tokensSent(here), request.settled]).toEqual([sent, true])
  })

  it('dispose releases the waiters, and nothing is stored', async () => {
    const app = open()
    const signingIn = exchange(app.session)
    const [request, ready] = [app.request(), app.session.ready].map(track)
    app.session.dispose()
    await signingIn.give(grantOf('a'))
    expect([request.error.reason, signingIn.error.reason, ready.settled]).toEqual(['disposed', 'disposed', true])
    expect([app.stored(), app.platform.reported]).toEqual([null, []])
  })
})

describe('in a dialog', () => {
  it.each([
    ['reauthenticate', 'AUTH_INVALID'],
    ['onStepUp', 'STEP_UP_REQUIRED'],
  ])('of %s, keeps the page and its requests through a wrong password and a slow user', async (hook, code) => {
    const dialog = deferred()
    const classify = ({ status }) => (status === 401 ? { code } : undefined)
    const app = open({ [hook]: () => dialog.promise, backend: { classify } })
    await app.session.signIn(grantOf('a'))
    const onState = vi.fn()
    app.session.subscribe(onState)
    const request = track(app.request(({ Authorization }) => (Authorization === 'Bearer new' ? 200 : 401)))
    await settle()
    await exchange(app.session).fail(new Error('Wrong password'))
    await advance(60_000)
    await exchange(app.session).give({ ...grantOf('a'), accessToken: 'new' })
    dialog.resolve(true)
    await settle()
    expect([request.value, onState.mock.calls, app.platform.navigations]).toEqual([200, [], []])
  })

  it('may be awaited by reauthenticate itself', async () => {
    const app = open({ reauthenticate: () => app.session.signIn(Promise.resolve(grantOf('a'))) })
    expect((await outcomeOf(app.request(needsToken))).value).toBe(200)
  })
})
