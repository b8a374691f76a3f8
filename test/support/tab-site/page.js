// The app that runs in every tab. Tests reach it through the globals at the end.
import axios from 'axios'
import localforage from 'localforage'
import { createSession, memoryStorage } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { dualToken } from 'tokenlatch/backends'
import { browser, browserRunId, browserTabs, cookieStorage, indexedDbStorage } from 'tokenlatch/browser'
import { encryptedStorage } from 'tokenlatch/encrypted'
import { createFetch } from 'tokenlatch/fetch'
import { uniStorage } from 'tokenlatch/uni'
import { lateNews } from './late-news.js'
import { textbookClient } from './textbook.js'

const storages = {
  localStorage: () => browser().storage,
  sessionStorage: () => sessionStorage,
  memory: memoryStorage,
  cookie: cookieStorage,
  indexedDb: indexedDbStorage,
  localforage: () => localforage,
  uni() {
    // A stand-in for the host, which reads a missing key as ''.
    window.uni = {
      getStorageSync: (key) => localStorage.getItem(key) ?? '',
      setStorageSync: (key, value) => localStorage.setItem(key, value),
      removeStorageSync: (key) => localStorage.removeItem(key),
    }
    return uniStorage()
  },
  encrypted: ({ secret = 'the first secret' } = {}) => encryptedStorage(localStorage, { secret }),
  encryptedIndexedDb: () => encryptedStorage(indexedDbStorage(), { secret: 'the first secret' }),
}

function backendFor(cookie) {
  const backend = { ...dualToken(), cookie }
  if (cookie === 'session') {
    backend.readGrant = (body) => (body?.code === 1 ? { userId: body.data.userId } : undefined)
    backend.refresh = async ({ send }) =>
      backend.readGrant((await send({ url: '/user/user/refresh-token', method: 'POST' })).body) ?? null
  }
  if (cookie) {
    backend.signOut = ({ send, accessToken }) =>
      send({ url: '/user/user/logout', method: 'POST', headers: accessToken && backend.authorize(accessToken) })
  }
  return backend
}

/** Only a login has data. With `cookie: 'refresh'` it is the app that must ask for credentials on that call. */
function clientFor(session, transport, cookie) {
  const asks = cookie === 'refresh' || undefined
  if (transport === 'axios') {
    const instance = axios.create()
    attachAxios(session, instance)
    return async (url, data) =>
      (await instance({ url, ...(data && { data, method: 'POST', withCredentials: asks }) })).data
  }
  const api = createFetch(session)
  const headers = { 'content-type': 'application/json' }
  const post = (data) => ({ method: 'POST', headers, body: JSON.stringify(data), credentials: asks && 'include' })
  return async (url, data) => (await api(url, data && post(data))).json()
}

function start({
  apiUrl,
  storage = 'localStorage',
  storageOptions,
  cookie,
  transport,
  isNewsLate,
  isTextbook,
  ...options
}) {
  const parts = { platform: browser(), storage: storages[storage](storageOptions) }
  if (isNewsLate) Object.assign(parts, (window.news = lateNews(parts)))
  if (isTextbook) return Object.assign(window, textbookClient(apiUrl, parts.storage, parts.platform.tabs))

  const { platform } = parts
  const publicPaths = ['/user/user/login']
  const session = createSession({
    platform,
    storage: parts.storage,
    apiUrl,
    backend: backendFor(cookie),
    publicPaths,
    onLoginRequired() {},
    ...options,
  })
  const events = []
  for (const name of ['signedIn', 'signedOut', 'refreshed', 'loginRequired', 'storageError']) {
    session.on(name, (event) => events.push({ name, ...event, ...(event.error && { error: event.error.message }) }))
  }
  const client = clientFor(session, transport, cookie)
  Object.assign(window, {
    session,
    events,
    firstStatus: session.getState().status,
    signIn: async (username, how) =>
      session.signIn(await client(apiUrl + publicPaths[0], { username, password: username }), how),
    /** The name of the user that the request ran as, or else why it failed. */
    call: (path) =>
      client(apiUrl + path).then(
        (body) => body.data.user.username,
        (error) => error.code ?? String(error),
      ),
  })
}

Object.assign(window, { start, storages, browserTabs, browserRunId })
