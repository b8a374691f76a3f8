// The app that runs in every tab and Web Worker. Checks reach it through the globals that it assigns.
import axios from 'axios'
import { createSession, memoryStorage } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { casGateway, dualToken } from 'tokenlatch/backends'
import { browser, cookieStorage, indexedDbStorage, withRefreshWorker } from 'tokenlatch/browser'
import { encryptedStorage } from 'tokenlatch/encrypted'
import { createFetch } from 'tokenlatch/fetch'
import { takeOrders } from './take-orders.js'

const LOGIN_PATH = '/user/user/login'
const apiUrl = `${location.origin}/api`

const storages = {
  localStorage: (platform) => platform.storage,
  indexedDb: () => indexedDbStorage(),
  cookie: () => cookieStorage(),
  memory: () => memoryStorage(),
  encrypted: (platform) => encryptedStorage(platform.storage, { secret: 'the secret of this site' }),
}

const backends = {
  dualToken: (refreshUrl) => dualToken({ refreshUrl }),
  casGateway: (refreshUrl) => casGateway({ refreshUrl, service: `${apiUrl}/shop/orders` }),
}

/** Options that are not named here go to `createSession`. */
function start({ storage = 'localStorage', cookie, worker, refreshUrl, dialect = 'dualToken', ...options }) {
  const reports = []
  const page = { ...browser(), report: (error) => reports.push(error.message) }
  const platform = worker ? withRefreshWorker(page, worker) : page
  const session = createSession({
    platform,
    storage: storages[storage](platform),
    apiUrl,
    backend: { ...backends[dialect](refreshUrl), cookie },
    publicPaths: [LOGIN_PATH],
    onLoginRequired() {},
    ...options,
  })
  const events = []
  for (const name of ['signedIn', 'signedOut', 'refreshed', 'loginRequired', 'storageError']) {
    session.on(name, (event) => events.push({ name, ...event }))
  }
  let turns = 0
  session.on('refreshing', () => turns++)
  const api = createFetch(session)
  const http = axios.create({ baseURL: apiUrl })
  attachAxios(session, http)

  Object.assign(globalThis, {
    session,
    events,
    reports,
    /** How often it has been this session's turn to refresh. */
    turns: () => turns,
    api,
    http,
    signIn: async (username, how) =>
      session.signIn((await http.post(LOGIN_PATH, { username, password: username })).data, how),
    /** The name of the user that a request ran as, or else why it failed. */
    call: () =>
      // Chromium's cache makes a request wait for an earlier one to the same URL, from any tab.
      api(`${apiUrl}/orders?${Math.random()}`)
        .then(async (response) => (await response.json()).data.user.username)
        .catch((error) => error.code ?? String(error)),
  })
}

globalThis.start = start
// Before the load event, a navigation replaces the page's entry in the history.
if (globalThis.document) addEventListener('load', takeOrders)
else takeOrders()
