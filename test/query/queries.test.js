import { dehydrate, hydrate, InfiniteQueryObserver, keepPreviousData, QueryClient } from '@tanstack/query-core'
import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { connectQueryClient } from 'tokenlatch/query'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { deferred } from '../support/fake-time.js'
import { codeOf, eventually, openApp, settle } from './app.js'

const shows = (result, data) => eventually(() => result().data).toEqual(data)

describe('a change of user', () => {
  it.each([0, Infinity, 'static'])('empties and refetches a query on screen, with staleTime %s', async (staleTime) => {
    const { observe, signInAs, senders } = await openApp()
    const me = observe('/me', { staleTime })
    await shows(me, 'admin')
    await signInAs('viewer')
    expect(me()).toMatchObject({ data: undefined, isLoading: true })
    await shows(me, 'viewer')
    expect(senders('/me')).toEqual(['admin', 'viewer'])
  })

  it("empties the cache before any of the app's listeners hears of it", async () => {
    const { client, session, query, signInAs } = await openApp()
    await client.fetchQuery(query('/me'))
    const seen = []
    session.whileSignedIn(() => void seen.push(client.getQueryData(['/me'])))
    session.on('signedIn', () => seen.push(client.getQueryData(['/me'])))
    await signInAs('viewer')
    expect(seen).toEqual(['admin', undefined, undefined])
  })

  it('empties unobserved and disabled queries, and fetches neither', async () => {
    const { client, query, observe, signInAs, mock } = await openApp()
    await Promise.all([client.fetchQuery(query('/unobserved')), client.fetchQuery(query('/disabled'))])
    const disabled = observe('/disabled', { enabled: false })
    await signInAs('viewer')
    await settle()
    expect(client.getQueryState(['/unobserved'])).toBeUndefined()
    expect(disabled()).toMatchObject({ data: undefined, fetchStatus: 'idle' })
    expect(mock.requests).toHaveLength(2)
  })

  it('empties an observer whose query the app has cleared', async () => {
    const { client, observe, signInAs } = await openApp()
    const me = observe('/me')
    await shows(me, 'admin')
    client.clear()
    await signInAs('viewer')
    expect(me().data).toBeUndefined()
    await shows(me, 'viewer')
  })

  it('starts an infinite query from its first page', async () => {
    const { client, query, signInAs } = await openApp()
    const observer = new InfiniteQueryObserver(client, query('/me', { initialPageParam: 0, getNextPageParam: () => 1 }))
    onTestFinished(observer.subscribe(() => {}))
    const pages = () => ({ data: observer.getCurrentResult().data?.pages })
    await shows(pages, ['admin'])
    await observer.fetchNextPage()
    await signInAs('viewer')
    await shows(pages, ['viewer'])
  })

  it("rejects a loader's promise, and keeps its late answer out", async () => {
    const { client, signInAs } = await openApp()
    const answer = deferred()
    const loading = codeOf(client.ensureQueryData({ queryKey: ['slow'], queryFn: () => answer.promise }))
    await signInAs('viewer')
    expect(await loading).toBe('SESSION_CHANGED')
    answer.resolve('admin')
    await settle()
    expect(client.getQueryData(['slow'])).toBeUndefined()
  })

  it('lets a loader of the new user share the refetch', async () => {
    const { client, query, observe, signInAs, senders } = await openApp()
    await shows(observe('/me'), 'admin')
    await signInAs('viewer')
    await new Promise((resolve) => setTimeout(resolve))
    expect(await client.ensureQueryData(query('/me'))).toBe('viewer')
    expect(senders('/me')).toEqual(['admin', 'viewer'])
  })
})

describe('keepPreviousData', () => {
  async function onFirstPage(more) {
    const app = await openApp()
    const options = { placeholderData: keepPreviousData, ...more }
    const list = app.observe('/page/1', options)
    await shows(list, 'admin')
    return { ...app, list, turnTo: (page) => list.observer.setOptions(app.query(`/page/${page}`, options)) }
  }

  it('keeps nothing for a key that changes with the user', async () => {
    const { list, turnTo, signInAs } = await onFirstPage()
    await signInAs('viewer')
    expect(list().data).toBeUndefined()
    turnTo(2)
    expect(list().data).toBeUndefined()
    await shows(list, 'viewer')
    turnTo(3)
    expect(list()).toMatchObject({ data: 'viewer', isPlaceholderData: true })
  })

  it.each([Infinity, 0])('takes away a placeholder that is on screen, with gcTime %d', async (gcTime) => {
    const { mock, list, turnTo, signInAs } = await onFirstPage({ gcTime })
    const gate = mock.hold('/page/2')
    turnTo(2)
    await settle()
    expect(list().data).toBe('admin')
    await signInAs('viewer')
    expect(list().data).toBeUndefined()
    gate.release()
    await shows(list, 'viewer')
  })
})

describe('initialData and hydrated data', () => {
  it.each([
    ['a value', 'admin'],
    ['a function', () => 'admin'],
  ])('does not come back as %s, even at a reset', async (_, initialData) => {
    const { client, observe, signInAs } = await openApp()
    const me = observe('/me', { initialData, staleTime: Infinity })
    expect(me().data).toBe('admin')
    await signInAs('viewer')
    expect(me().data).toBeUndefined()
    await shows(me, 'viewer')
    void client.resetQueries()
    expect(me().data).toBeUndefined()
  })

  it("is ignored on a later page if it is the former user's object, and serves if it is a new one", async () => {
    const { client, query, signInAs } = await openApp()
    const load = (initialData) => client.ensureQueryData(query('/me', { initialData }))
    const fromServer = { name: 'admin' }
    expect(await load(fromServer)).toBe(fromServer)
    await signInAs('viewer')
    expect(await load(fromServer)).toBe('viewer')
    await signInAs('admin')
    expect(await load({ name: 'admin' })).toEqual({ name: 'admin' })
  })

  it('serves again once its page has been left', async () => {
    const { observe, signInAs } = await openApp()
    const { observer } = observe('/me', { initialData: ['admin'], enabled: false })
    await signInAs('viewer')
    observer.destroy()
    await settle()
    expect(observe('/me', { initialData: ['viewer'], enabled: false })().data).toEqual(['viewer'])
  })

  it('stays if it is empty, as the page counts on it', async () => {
    const { observe, signInAs } = await openApp()
    const initialData = { rows: [], total: 0 }
    const me = observe('/me', { initialData })
    await shows(me, 'admin')
    await signInAs('viewer')
    expect(me().data).toBe(initialData)
    await shows(me, 'viewer')
  })

  it.each([true, false])('is not hydrated a second time (observed: %s)', async (isObserved) => {
    const { client, observe, signInAs } = await openApp()
    const server = new QueryClient()
    server.setQueryData(['/me'], { name: 'admin' })
    const state = dehydrate(server)
    hydrate(client, state)
    if (isObserved) observe('/me', { enabled: false })
    expect(client.getQueryData(['/me'])).toEqual({ name: 'admin' })
    await signInAs('viewer')
    hydrate(client, state)
    expect(client.getQueryData(['/me'])).toBeUndefined()
    server.setQueryData(['/me'], { name: 'viewer' })
    hydrate(client, dehydrate(server))
    expect(client.getQueryData(['/me'])).toEqual({ name: 'viewer' })
  })
})

describe('a guest', () => {
  it('has their data fetched again after a sign-in, initialData included', async () => {
    const { observe, signInAs } = await openApp({ user: null })
    const news = observe('/news', { staleTime: Infinity })
    const seeded = observe('/news?seeded', { initialData: 'guest', staleTime: Infinity })
    await shows(news, 'guest')
    await signInAs('admin')
    await shows(news, 'admin')
    await shows(seeded, 'admin')
  })

  it("has a loader's promise answered when its request leads to a sign-in", async () => {
    const app = await openApp({ user: null, reauthenticate: async () => app.mock.login('admin') })
    expect(await app.client.ensureQueryData(app.query('/me'))).toBe('admin')
  })
})

describe('the end of a session', () => {
  it.each(['fetch', 'axios'])('refetches a public query, and fails a private one with no trip: %s', async (kind) => {
    const { session, observe, onLoginRequired, senders, signInAs, post } = await openApp()
    const api = axios.create({ baseURL: session.apiUrl, adapter: 'fetch' })
    attachAxios(session, api)
    const queryFn = async ({ queryKey }) => (await api.get(queryKey[0])).data.data.user?.username ?? 'guest'
    const [news, me] = ['/news', '/me'].map((path) => observe(path, { retry: 3, ...(kind === 'axios' && { queryFn }) }))
    await shows(news, 'admin')
    await shows(me, 'admin')
    const { execute } = session

    await session.signOut()
    await shows(news, 'guest')
    await settle()
    expect([me().data, me().error.code, senders('/me').length]).toEqual([undefined, 'AUTH_INVALID', 2])
    expect([onLoginRequired.mock.calls, session.execute]).toEqual([[], execute])

    // What the guest goes on to ask for is theirs to sign in for.
    expect([await codeOf(post('/orders')), onLoginRequired.mock.calls.length]).toEqual(['AUTH_INVALID', 1])
    await signInAs('viewer')
    await shows(me, 'viewer')
  })

  it('sends nothing for a page that is left at once', async () => {
    const { session, observe, senders, client } = await openApp()
    const me = observe('/me')
    await shows(me, 'admin')
    session.on('signedOut', () => me.observer.destroy())
    await session.signOut()
    await settle()
    expect([senders('/me'), client.isFetching()]).toEqual([['admin'], 0])
  })

  it('empties the cache at a kick-out, and asks for one trip to login', async () => {
    const { mock, observe, onLoginRequired, senders } = await openApp()
    const me = observe('/me', { retry: 5 })
    await shows(me, 'admin')
    mock.kick()
    await me().refetch()
    await eventually(() => me().error?.code).toBe('AUTH_INVALID')
    await settle()
    expect([me().data, senders('/me').length, onLoginRequired.mock.calls.length]).toEqual([undefined, 3, 1])
  })
})

describe('what is no change of user', () => {
  it.each(['admin', null])('the launch with async storage, as %s', async (user) => {
    const launch = deferred()
    const { client, session, query, senders } = await openApp({ user, launch: launch.promise })
    expect(session.getState().status).toBe('loading')
    client.setQueryData(['early'], 'kept')
    const loading = client.ensureQueryData(query('/news'))
    launch.resolve()
    expect([await loading, client.getQueryData(['early']), senders('/news').length]).toEqual([
      user ?? 'guest',
      'kept',
      1,
    ])
    await (user ? session.signOut() : session.signIn({ accessToken: 'token' }))
    expect(client.getQueryData(['early'])).toBeUndefined()
  })

  it('a refresh, a new profile, an outage, a failed sign-in and dispose', async () => {
    const { mock, session, client, observe, senders } = await openApp()
    await shows(observe('/me'), 'admin')
    await session.refresh()
    await session.setProfile({ roles: [] })
    mock.fail('refresh', { status: 503 }, Infinity)
    expect(await codeOf(session.refresh())).toBe('REFRESH_FAILED')
    expect(await codeOf(session.signIn(Promise.reject(new Error('no'))))).toBe('no')
    session.dispose()
    await settle()
    expect([client.getQueryData(['/me']), senders('/me')]).toEqual(['admin', ['admin']])
  })
})

describe('retries', () => {
  async function attempts(app, more) {
    const { queryFn, ...options } = app.query('/me', more)
    const counted = vi.fn(queryFn)
    const me = app.observe('/me', { ...options, queryFn: counted })
    await eventually(() => me().isError).toBe(true)
    return counted.mock.calls.length
  }

  it.each([3, true, () => true])('leaves out those of a refused request, with retry: %s', async (retry) => {
    expect(await attempts(await openApp({ user: null }), { retry })).toBe(1)
  })

  it.each([
    [2, 3],
    [false, 1],
    [(failures) => failures < 1, 2],
  ])("keeps the client's retry: %s for other errors", async (retry, expected) => {
    const app = await openApp({ config: { defaultOptions: { queries: { retry } } } })
    app.mock.fail('/me', { status: 500 }, Infinity)
    expect(await attempts(app)).toBe(expected)
  })

  it('keeps those of a refresh that failed for now', async () => {
    const app = await openApp()
    app.mock.expire()
    app.mock.fail('refresh', { status: 503 }, Infinity)
    expect([await attempts(app, { retry: 2 }), app.session.getState().status]).toEqual([3, 'signedIn'])
  })

  it('adds none on a server', async () => {
    const app = await openApp()
    app.mock.fail('/me', { status: 500 }, Infinity)
    expect(await attempts(app)).toBe(1)
  })

  it('is undone with all the rest', async () => {
    const app = await openApp()
    const me = app.observe('/me', { retry: 1, initialData: 'admin', staleTime: Infinity })
    app.disconnect()
    await app.session.signOut()
    await settle()
    expect([me().data, app.senders('/me')]).toEqual(['admin', []])
    await me().refetch()
    expect(app.senders('/me')).toHaveLength(2)
    expect(app.client.defaultQueryOptions).toBe(QueryClient.prototype.defaultQueryOptions)
  })
})

it('names a wrong argument', async () => {
  const { client, session } = await openApp()
  expect(() => connectQueryClient(session, client)).toThrow("first argument must be TanStack Query's QueryClient")
  expect(() => connectQueryClient(QueryClient, session)).toThrow('first argument')
  const older = { getQueryCache: () => ({}), getMutationCache: () => ({}), defaultQueryOptions: () => ({}) }
  expect(() => connectQueryClient(older, session)).toThrow('needs TanStack Query 5.31 or later')
  expect(() => connectQueryClient(client)).toThrow('connectQueryClient needs the session that createSession() returned')
})
