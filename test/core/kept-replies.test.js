// What the session tells a platform that keeps the replies to refresh calls, as `withRefreshWorker` does.
import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { GRANT, open } from '../support/sessions.js'

const granting = (count, more) => ({
  status: 200,
  headers: {},
  body: { accessToken: `access-${count}`, refreshToken: `refresh-${count}`, accessTtlMs: 60_000 },
  ...more,
})

async function signedIn(replies, options) {
  const send = vi.fn(async () => replies.shift())
  const platform = Object.assign(fakePlatform({ send }), { forgetReplies: vi.fn() })
  const refresh = async ({ send }) => (await send({ url: '/refresh', method: 'POST' })).body
  const app = open({ platform, backend: { refresh }, ...options })
  await app.session.signIn(GRANT)
  return {
    ...app,
    id: app.stored()?.id,
    names: () => send.mock.calls.map(([, { refresh }]) => refresh.name),
    forgotten: () => platform.forgetReplies.mock.calls.map(([, prefix]) => prefix),
  }
}

it('names each call after the token that it replaces, and has its reply forgotten once that is stored', async () => {
  const { session, platform, id, names, forgotten } = await signedIn([granting(2), granting(3)])
  await session.refresh()
  await session.refresh()
  expect([names(), forgotten()]).toEqual([
    [`${id}:1:0`, `${id}:2:0`],
    [`${id}:1:`, `${id}:2:`],
  ])
  expect(platform.send.mock.calls[1][1]).toMatchObject({
    refreshToken: 'refresh-2',
    refresh: { storageKey: 'tokenlatch' },
  })
})

it('numbers the calls of one refresh by those that succeeded', async () => {
  async function refresh({ send }) {
    for (const url of ['/nonce', '/csrf']) await send({ url })
    return (await send({ url: '/refresh' })).body
  }
  const replies = [{ status: 400, headers: {} }, { status: 200, headers: {} }, granting(2)]
  const { session, id, names } = await signedIn(replies, { backend: { refresh } })
  await session.refresh()
  expect(names()).toEqual([`${id}:1:0`, `${id}:1:0`, `${id}:1:1`])
})

it('keeps the reply until a slow storage has the new token', async () => {
  let writing = Promise.resolve()
  const items = new Map()
  const storage = {
    getItem: async (key) => items.get(key),
    setItem: (key, value) => writing.then(() => items.set(key, value)),
    removeItem() {},
  }
  const { session, forgotten } = await signedIn([granting(2)], { storage })
  const gate = deferred()
  writing = gate.promise
  await outcomeOf(session.refresh())
  expect(forgotten()).toEqual([])
  gate.resolve()
  await settle()
  expect(forgotten()).toHaveLength(1)
})

it('has a reply that held no token forgotten before the retry, but not one that never came', async () => {
  const portal = { status: 200, headers: {}, body: '<html>' }
  const { session, platform, id, forgotten } = await signedIn([portal, granting(2)])
  platform.send.mockRejectedValueOnce(new Error('offline'))
  track(session.refresh())
  await settle()
  expect(forgotten()).toEqual([])
  await advance(2000)
  expect(forgotten()).toEqual([`${id}:1:`, `${id}:1:`])
})

it.each([
  ['a sign-out', ({ session }) => session.signOut()],
  ['another sign-in', ({ session }) => session.signIn(GRANT)],
  ['a revocation', ({ request }) => request(() => ({ status: 401, body: { error: 'TOKEN_INVALID' } })).catch(() => {})],
])("has all of a sign-in's replies forgotten on %s", async (_, end) => {
  const app = await signedIn([])
  await end(app)
  expect(app.forgotten()).toEqual([`${app.id}:`])
})

it('counts the time that a reply has waited against its token', async () => {
  const { session } = await signedIn([granting(2, { ageMs: 20_000 })])
  await session.refresh()
  expect(session.getState().expiresAt).toBe(Date.now() + 40_000)
})

it('refreshes again for a request if the token that it collected is refused', async () => {
  const { request, attempts } = await signedIn([granting(2, { ageMs: 1000 }), granting(3)])
  expect(await request(({ Authorization }) => (Authorization === 'Bearer access-3' ? 200 : 401))).toBe(200)
  expect(attempts).toHaveLength(3)
})
