// Signing out on a server whose logout route needs a live token.
import { describe, expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle } from '../support/fake-time.js'
import { GRANT, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const HOUR_MS = 3_600_000
const NEW_TOKENS = { status: 200, body: { accessToken: 'access-2', refreshToken: 'refresh-2' } }

const backend = {
  refresh: async ({ refreshToken, send }) => (await send({ url: '/refresh', json: refreshToken ?? 'cookie' })).body,
  signOut: ({ accessToken, send }) => send({ url: '/logout', json: accessToken }),
}

/** `toStaleToken` is the logout route's answer to the first token. */
async function signedIn({ toStaleToken = 401, onRefresh = () => NEW_TOKENS, ...changes } = {}) {
  const calls = []
  async function send({ url, body }) {
    calls.push(`${url.split('/').pop()} ${JSON.parse(body)}`)
    if (url.endsWith('/refresh')) return { headers: {}, ...(await onRefresh()) }
    return { headers: {}, status: body.includes('access-1') ? await toStaleToken : 200 }
  }
  const app = open({ platform: fakePlatform({ send }), backend: { ...backend, ...changes } })
  await app.session.signIn({ ...GRANT, accessTtlMs: HOUR_MS })
  await settle()
  calls.length = 0
  return { ...app, calls }
}

const WITH_NEW_TOKEN = ['logout access-1', 'refresh refresh-1', 'logout access-2']

it('clears the device first, then buys a token for the logout and stores nothing', async () => {
  const app = await signedIn()
  const signingOut = app.session.signOut()
  expect([app.status(), app.stored()]).toEqual(['signedOut', null])
  await outcomeOf(signingOut)
  expect([app.calls, app.status(), app.stored()]).toEqual([WITH_NEW_TOKEN, 'signedOut', null])
  expect(app.events().map(([name]) => name)).toEqual(['signedIn', 'signedOut'])
})

it('does not believe a "done" for a token that had expired', async () => {
  const app = await signedIn({ toStaleToken: 200 })
  await advance(HOUR_MS)
  await outcomeOf(app.session.signOut())
  expect(app.calls).toEqual(WITH_NEW_TOKEN)
})

describe('no refresh is made', () => {
  it.each([200, 403, 500])('after a %i to a live token', async (toStaleToken) => {
    const app = await signedIn({ toStaleToken })
    await outcomeOf(app.session.signOut())
    expect(app.calls).toEqual(['logout access-1'])
  })

  it('where the logout named the refresh token', async () => {
    const signOut = ({ accessToken, refreshToken, send }) => send({ url: '/logout', json: [accessToken, refreshToken] })
    const app = await signedIn({ toStaleToken: 200, signOut })
    await advance(HOUR_MS)
    await outcomeOf(app.session.signOut())
    expect(app.calls).toEqual(['logout access-1,refresh-1'])
  })

  it('beside one that is under way, which revokes what it gets', async () => {
    const reply = deferred()
    const app = await signedIn({ onRefresh: () => reply.promise })
    app.session.refresh().catch(() => {})
    await settle()
    await outcomeOf(app.session.signOut())
    reply.resolve(NEW_TOKENS)
    await settle()
    expect(app.calls).toEqual(['refresh refresh-1', 'logout access-1', 'logout access-2'])
  })

  it('after one that had been given up, and answered while the logout was on its way', async () => {
    const [reply, refusal] = [deferred(), deferred()]
    const app = await signedIn({ onRefresh: () => reply.promise, toStaleToken: refusal.promise })
    app.session.refresh().catch(() => {})
    await advance(60_000)
    app.session.signOut()
    await settle()
    reply.resolve(NEW_TOKENS)
    await settle()
    refusal.resolve(401)
    await settle()
    expect(app.calls).toEqual(['refresh refresh-1', 'logout access-1', 'logout access-2'])
  })

  it('after one that ended while the logout was on its way', async () => {
    const [reply, refusal] = [deferred(), deferred()]
    const app = await signedIn({ onRefresh: () => reply.promise, toStaleToken: refusal.promise })
    app.session.refresh().catch(() => {})
    await settle()
    const signingOut = app.session.signOut()
    reply.resolve(NEW_TOKENS)
    await settle()
    refusal.resolve(401)
    await outcomeOf(signingOut)
    expect(app.calls.filter((call) => call.startsWith('refresh'))).toHaveLength(1)
  })

  it("with a cookie that is already the next user's", async () => {
    const refusal = deferred()
    const app = await signedIn({ cookie: 'refresh', toStaleToken: refusal.promise })
    const signingOut = app.session.signOut()
    await app.session.signIn({ accessToken: 'next-user' })
    refusal.resolve(401)
    await outcomeOf(signingOut)
    expect([app.calls, await app.session.getToken()]).toEqual([['logout access-1'], 'next-user'])
  })
})

it('buys the token with a refresh cookie too', async () => {
  const app = await signedIn({ cookie: 'refresh' })
  await outcomeOf(app.session.signOut())
  expect([app.calls, app.status()]).toEqual([['logout access-1', 'refresh cookie', 'logout access-2'], 'signedOut'])
})

it("leaves the next user's tokens alone", async () => {
  const reply = deferred()
  const app = await signedIn({ onRefresh: () => reply.promise })
  const signingOut = app.session.signOut()
  await settle()
  await app.session.signIn({ accessToken: 'next-user' })
  reply.resolve(NEW_TOKENS)
  await outcomeOf(signingOut)
  expect([app.calls, await app.session.getToken()]).toEqual([WITH_NEW_TOKEN, 'next-user'])
})

it.each([
  ['is refused', () => ({ status: 401, body: null })],
  ['fails', () => Promise.reject(new Error('offline'))],
  ['hangs', () => new Promise(() => {})],
])('resolves in time, with one try, if the refresh %s', async (_, onRefresh) => {
  const app = await signedIn({ onRefresh })
  expect((await outcomeOf(app.session.signOut(), 10_000)).error).toBeUndefined()
  expect(app.calls).toEqual(['logout access-1', 'refresh refresh-1'])
})

it("does not spend the token that another tab's refresh is spending", async () => {
  const reply = deferred()
  const refresh = vi.fn(() => reply.promise)
  const { openTab, deliver } = createTabs({ backend: { ...backend, refresh } })
  const [one, two] = [openTab(), openTab()]
  one.platform.send = async () => ({ status: 401, headers: {} })
  await one.session.signIn(GRANT)
  deliver()
  two.session.refresh().catch(() => {})
  await settle()
  await outcomeOf(one.session.signOut())
  expect(refresh).toHaveBeenCalledTimes(1)
})
