import { QueryObserver } from '@tanstack/query-core'
import { retry } from '@reduxjs/toolkit/query'
import { describe, expect, it, onTestFinished } from 'vitest'
import { deferred } from '../support/fake-time.js'
import { runRecipe, signedIn } from '../support/run-recipe.js'

const runCacheRecipe = async (heading, session) =>
  runRecipe(heading, { session, ...(await runRecipe('Other caches', { session }, 'caches.md')) }, 'caches.md')

function failRefresh(mock) {
  mock.expire()
  mock.fail('refresh', { status: 503, headers: { 'retry-after': '60' } }, Infinity)
}

describe('the TanStack Query set-up', () => {
  it("forgets one user's data, and fetches the next one's", async () => {
    const { mock, session, get } = await signedIn()
    const { queryClient } = await runCacheRecipe('TanStack Query', session)
    const queryFn = async () => (await (await get('/me')).json()).data.user.username
    const observer = new QueryObserver(queryClient, { queryKey: ['me'], queryFn })
    onTestFinished(observer.subscribe(() => {}))
    const name = () => observer.getCurrentResult().data
    await expect.poll(name, { timeout: 10_000 }).toBe('admin')
    await session.signOut()
    expect(name()).toBeUndefined()
    await session.signIn(mock.login('viewer'))
    await expect.poll(name, { timeout: 10_000 }).toBe('viewer')
  })
})

describe('the RTK Query recipe', () => {
  async function setUp() {
    const app = await signedIn({ routes: { '/news': { access: 'optional' } } })
    const { api, store, baseQuery } = await runCacheRecipe('RTK Query', app.session)
    const transformResponse = ({ data }) => data.user.username
    const retrying = retry(baseQuery, { maxRetries: 1, backoff: async () => {} })
    const { endpoints } = api.injectEndpoints({
      endpoints: (build) => ({
        me: build.query({ query: () => '/me', transformResponse }),
        rename: build.mutation({
          query: () => ({ url: '/rename', method: 'POST', body: {} }),
          transformResponse,
          async onQueryStarted(_, { dispatch, queryFulfilled }) {
            const patch = dispatch(api.util.updateQueryData('me', undefined, () => 'draft'))
            await queryFulfilled.then(
              ({ data }) => dispatch(api.util.upsertQueryData('me', undefined, data)),
              patch.undo,
            )
          },
        }),
      }),
    })
    const run = (name) => store.dispatch(endpoints[name].initiate())
    return { ...app, run, retrying, cached: () => endpoints.me.select()(store.getState()).data }
  }

  it('caches through a refresh and an outage, and for one user only', async () => {
    const { mock, session, calls, run, cached } = await setUp()
    mock.expire()
    expect([(await run('me')).data, (await run('me')).data, calls('/me').length]).toEqual(['admin', 'admin', 2])
    failRefresh(mock)
    expect((await run('me').refetch()).error.error).toContain('REFRESH_FAILED')
    expect([cached(), session.getState().status]).toEqual(['admin', 'signedIn'])
    await session.signIn(mock.login('viewer'))
    expect([cached(), (await run('me')).data]).toEqual([undefined, 'viewer'])
    await session.signOut()
    expect(cached()).toBeUndefined()
  })

  it("keeps a late answer and a rollback out of the next user's cache", async () => {
    const { mock, session, run, cached } = await setUp()
    await run('me')
    const gate = mock.hold('/rename', 'reply')
    const renaming = run('rename')
    await gate.arrived
    await session.signIn(mock.login('viewer'))
    await run('me')
    gate.release()
    await renaming
    await run('news')
    expect(cached()).toBe('viewer')
  })

  it("does not retry one user's request as the next", async () => {
    const { mock, session, calls, retrying } = await setUp()
    mock.route('/report', {
      async reply() {
        await session.signIn(mock.login('viewer'))
        return new Response(null, { status: 503 })
      },
    })
    const { error } = await retrying({ url: '/report', method: 'POST' }, { signal: new AbortController().signal })
    expect([error.error, calls('/report').length]).toEqual(['AuthError: SESSION_CHANGED', 1])
  })

  it("reads an endpoint's authMode", async () => {
    const { mock, run } = await setUp()
    failRefresh(mock)
    // Only an optional request goes on as a guest's.
    expect((await run('news')).data.data.user).toBeNull()
  })
})

describe('the urql recipe', () => {
  async function setUp() {
    const reply = ({ user }) => Response.json({ data: { me: user } })
    const app = await signedIn({ routes: { '/graphql': { reply } } })
    const recipe = await runCacheRecipe('urql', app.session)
    const ask = (options) => recipe.client.query('{ me }', {}, options).toPromise()
    return { ...app, recipe, ask, whoAmI: async () => (await ask()).data?.me }
  }

  it('caches through a refresh and an outage, and for one user only', async () => {
    const { mock, session, calls, ask, whoAmI } = await setUp()
    mock.expire()
    expect([await whoAmI(), await whoAmI(), calls('/graphql').length]).toEqual(['admin', 'admin', 2])
    failRefresh(mock)
    expect((await ask({ requestPolicy: 'network-only' })).error.networkError.code).toBe('REFRESH_FAILED')
    expect([await whoAmI(), session.getState().status]).toEqual(['admin', 'signedIn'])
    await session.signIn(mock.login('viewer'))
    expect(await whoAmI()).toBe('viewer')
    await session.signOut()
    expect(await whoAmI()).toBeUndefined()
  })

  it("keeps a late answer out of the next user's cache", async () => {
    const { mock, session, ask, whoAmI } = await setUp()
    const gate = mock.hold('/graphql', 'reply')
    const late = ask({ preferGetMethod: false })
    await gate.arrived
    await session.signIn(mock.login('viewer'))
    gate.release()
    expect([(await late).data.me, await whoAmI()]).toEqual(['admin', 'viewer'])
  })

  it("sends nothing from a former user's client", async () => {
    const { mock, session, calls, recipe } = await setUp()
    const former = recipe.client
    await session.signIn(mock.login('viewer'))
    const { error } = await former.mutation('mutation { pay }', {}).toPromise()
    expect([error.networkError.code, calls('/graphql')]).toEqual(['SESSION_CHANGED', []])
  })
})

describe('the axios-cache-interceptor recipe', () => {
  async function setUp() {
    const app = await signedIn()
    const { api } = await runRecipe('axios-cache-interceptor', { session: app.session }, 'caches.md')
    // The mock server forbids caching.
    api.defaults.cache.interpretHeader = false
    const whoAmI = async (config) => (await api.get('/me', config)).data.data.user.username
    return { ...app, api, whoAmI }
  }

  it.each([undefined, { id: 'me' }])("caches through a refresh, and never serves A's /me to B (%j)", async (config) => {
    const { mock, session, calls, whoAmI } = await setUp()
    await whoAmI(config)
    await session.refresh()
    expect([await whoAmI(config), calls('/me').length]).toEqual(['admin', 1])
    await session.signIn(mock.login('viewer'))
    expect([await whoAmI(config), await whoAmI(config), calls('/me').length]).toEqual(['viewer', 'viewer', 2])
    await session.signOut()
    await expect(whoAmI(config)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it("does not give B a reply of A's that lands late", async () => {
    const { mock, session, api } = await setUp()
    const replies = []
    mock.route('/slow', { reply: () => replies[replies.push(deferred()) - 1].promise })
    const forA = api.get('/slow')
    await expect.poll(() => replies.length).toBe(1)
    await session.signIn(mock.login('viewer'))
    const forB = api.get('/slow')
    await expect.poll(() => replies.length).toBe(2)
    replies[0].resolve(Response.json('A'))
    await expect(forA).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    replies[1].resolve(Response.json('B'))
    expect([(await forB).data, (await api.get('/slow')).data]).toEqual(['B', 'B'])
  })

  it("does not answer from A's cache while B's sign-in is on its way", async () => {
    const { mock, session, whoAmI } = await setUp()
    await whoAmI()
    const reply = deferred()
    const signingIn = session.signIn(reply.promise)
    const name = whoAmI()
    await expect.poll(() => session.getRefreshStatus().queueLength).toBe(1)
    reply.resolve(mock.login('viewer'))
    await signingIn
    expect(await name).toBe('viewer')
  })

  it('keeps the cache and the session through an outage', async () => {
    const { mock, session, api, whoAmI } = await setUp()
    await whoAmI({ id: 'me' })
    failRefresh(mock)
    await expect(api.get('/orders')).rejects.toMatchObject({ code: 'REFRESH_FAILED' })
    const { state } = await api.storage.get(api.generateKey({ id: 'me' }))
    expect([state, session.getState().status]).toEqual(['cached', 'signedIn'])
  })

  it('removes an entry by its own id', async () => {
    const { api, calls, whoAmI } = await setUp()
    await whoAmI({ id: 'me' })
    await api.storage.remove(api.generateKey({ id: 'me' }))
    await whoAmI({ id: 'me' })
    expect(calls('/me')).toHaveLength(2)
  })
})
