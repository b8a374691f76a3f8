// The app under test. `window.settings` says how it is set up; tests reach it through the globals at the end.
import axios from 'axios'
import { StrictMode, useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { attachAxios } from 'tokenlatch/axios'
import { browser, watchIdle, withRefreshWorker } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { createOidcSession, dpop } from 'tokenlatch/oidc'
import { AuthProvider, RequireAuth } from 'tokenlatch/react'
import { guardRoutes } from 'tokenlatch/vue'
import { createApp, h } from 'vue'
import { createRouter, createWebHistory, RouterView } from 'vue-router'

const { issuer, framework, usesDpop, usesWorker, options, block, readProfile } = window.settings
const app = {
  platform: usesWorker ? withRefreshWorker(browser(), '/refresh-worker.js') : browser(),
  apiUrl: `${issuer}/me`,
  redirectUri: '/callback',
  postLogoutRedirectUri: '/bye',
}

/** Runs a block of the manual, which has been made CommonJS. */
function sessionOfBlock() {
  const module = {}
  new Function('module', block)(module)
  return createOidcSession({ ...app, ...module.exports.provider })
}

const session = block
  ? sessionOfBlock()
  : createOidcSession({
      ...app,
      issuer,
      clientId: 'spa',
      params: { prompt: 'consent' },
      dpop: usesDpop ? dpop() : undefined,
      readProfile: readProfile && new Function(`return ${readProfile}`)(),
      ...options,
    })

const events = []
for (const name of ['signedIn', 'signedOut', 'refreshing', 'refreshed', 'refreshFailed', 'loginRequired'])
  session.on(name, (event) => events.push([name, event]))
session.on('logoutFailed', ({ error }) => events.push(['logoutFailed', error.reason]))

const client = axios.create()
attachAxios(session, client)
const authFetch = createFetch(session)
const clients = {
  axios: async () => (await client.get(session.apiUrl, { params: { via: 'axios' } })).data.sub,
  fetch: async () => (await (await authFetch(`${session.apiUrl}?via=fetch`)).json()).sub,
}
/** The user's name, or the error's code. */
const whoAmI = (name = 'fetch') => clients[name]().catch((error) => error.code ?? error.message)
const burst = (count) => Promise.all(Array.from({ length: count }, (_, at) => whoAmI(at % 2 ? 'axios' : 'fetch')))

function mountVue() {
  const page = (title) => ({ render: () => h('h1', title) })
  const callback = { ...page('Signing in'), mounted: async () => router.replace(await session.finishLogin()) }
  const routes = [
    { path: '/orders', component: page('Orders'), meta: { login: true } },
    { path: '/callback', component: callback },
    { path: '/:rest(.*)', component: page('Open') },
  ]
  const router = createRouter({ history: createWebHistory(), routes })
  guardRoutes(router, session)
  createApp(RouterView).use(router).mount('#app')
}

function Callback({ go }) {
  useEffect(() => void session.finishLogin().then(go), [])
  return <h1>Signing in</h1>
}

function ReactApp() {
  const [path, setPath] = useState(location.pathname)
  function go(address) {
    history.replaceState(null, '', address)
    setPath(location.pathname)
  }
  if (path === '/callback') return <Callback go={go} />
  if (path !== '/orders') return <h1>Open</h1>
  return (
    <RequireAuth loading={<h1>Loading</h1>}>
      <h1>Orders</h1>
      <input name="draft" />
    </RequireAuth>
  )
}

if (framework === 'vue') mountVue()
if (framework === 'react') {
  createRoot(document.querySelector('#app')).render(
    <StrictMode>
      <AuthProvider session={session}>
        <ReactApp />
      </AuthProvider>
    </StrictMode>,
  )
}

const asLogged = (error) => ({ ...error, message: error.message, cause: error.cause })
/** What `finishLogin` gives, or its error as a log would show it. */
const finish = () => session.finishLogin().catch(asLogged)

const popupButton = Object.assign(document.createElement('button'), { id: 'popup', textContent: 'In a window' })
popupButton.onclick = () => {
  window.outcome = session.login({ popup: true }).then(() => 'signedIn', asLogged)
}
document.body.append(popupButton)

Object.assign(window, { session, watchIdle, events, whoAmI, burst, finish })
