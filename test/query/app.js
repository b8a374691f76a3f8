import { onlineManager, QueryClient, QueryObserver } from '@tanstack/query-core'
import { createSession, memoryStorage } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { connectQueryClient } from 'tokenlatch/query'
import { createMockServer } from 'tokenlatch/testing'
import { expect, onTestFinished, vi } from 'vitest'

const apiUrl = 'http://localhost/api'
export const PAGE = 'http://localhost/orders/7'

/** Lets the tasks that are due run, and those that they start. */
export async function settle() {
  for (let tasks = 0; tasks < 5; tasks++) await new Promise((resolve) => setTimeout(resolve))
}

export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 10_000 })

/** The code of the error that a promise rejects with. */
export const codeOf = (promise) =>
  promise.then(
    () => 'resolved',
    (error) => error.code ?? error.message,
  )

/** A connected client whose session has admin signed in, unless `user` says otherwise. With `launch`, storage waits for it. */
export async function openApp({ user = 'admin', launch, config, Client = QueryClient, ...options } = {}) {
  const mock = createMockServer({
    dialect: 'dualToken',
    apiUrl,
    routes: { '/news': { access: 'optional' } },
  })
  vi.stubGlobal('fetch', mock.fetch)
  const onLoginRequired = vi.fn()
  const stored = memoryStorage()
  function open(storage) {
    const platform = { ...browser(), tabs: undefined, currentUrl: () => PAGE }
    const shared = { platform, apiUrl, backend: dualToken(), loginUrl: '/login', onLoginRequired }
    const session = createSession({ ...shared, storage, ...options })
    onTestFinished(() => session.dispose())
    return session
  }
  let session = open(stored)
  if (user) await session.signIn(mock.login(user))
  if (launch) session = open({ ...stored, getItem: (key) => launch.then(() => stored.getItem(key)) })

  const client = new Client(config)
  client.mount()
  const disconnect = connectQueryClient(client, session)
  onTestFinished(() => {
    disconnect()
    client.unmount()
    client.clear()
    onlineManager.setOnline(true)
    vi.unstubAllGlobals()
  })

  /** Gives the name of the user whom the server answered. */
  async function call(path, init) {
    const response = await createFetch(session)(apiUrl + path, init)
    if (!response.ok) throw new Error(`status ${response.status}`)
    return (await response.json()).data.user?.username ?? 'guest'
  }
  const query = (path, more) => ({ queryKey: [path], queryFn: () => call(path), retryDelay: 0, ...more })

  function observe(path, more) {
    const observer = new QueryObserver(client, query(path, more))
    onTestFinished(observer.subscribe(() => {}))
    return Object.assign(() => observer.getCurrentResult(), { observer })
  }

  return {
    mock,
    session,
    client,
    disconnect,
    onLoginRequired,
    query,
    observe,
    post: (path) => call(path, { method: 'POST' }),
    signInAs: (name) => session.signIn(mock.login(name)),
    /** Who made each request for this path. */
    senders: (path) => mock.requests.filter((request) => request.path === path).map((request) => request.user),
  }
}
