// The app under test. `window.settings` says how it is set up; tests reach it through the globals at the end.
import axios from 'axios'
import { StrictMode, useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { attachAxios } from 'tokenlatch/axios'
import { browser, withRefreshWorker } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { createOidcSession, dpop } from 'tokenlatch/oidc'
import { AuthProvider, RequireAuth } from 'tokenlatch/react'
import { guardRoutes } from 'tokenlatch/vue'
import { createApp, h } from 'vue'
import { createRouter, createWebHistory, RouterView } from 'vue-router'

const { issuer, framework, usesDpop, usesWorker, options } = window.settings
const session = createOidcSession({
  platform: usesWorker ? withRefreshWorker(browser(), '/refresh-worker.js') : browser(),
  apiUrl: `${issuer}/me`,
  issuer,
  clientId: 'spa',
  redirectUri: '/callback',
  postLogoutRedirectUri: '/bye',
  params: { prompt: 'consent' },
  dpop: usesDpop ? dpop() : undefined,
  ...options,
})

const events = []
for (const name of ['signedIn', 'signedOut', 'refreshing', 'refreshed', 'refreshFailed', 'loginRequired'])
  session.on(name, (event) => events.push([name, event]))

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
    <RequireAuth>
      <h1>Orders</h1>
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

/** What `finishLogin` gives, or its error as a log would show it. */
const finish = () => session.finishLogin().catch((error) => ({ ...error, message: error.message, cause: error.cause }))

Object.assign(window, { session, events, whoAmI, burst, finish })
