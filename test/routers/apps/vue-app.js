import { createAuth, followUrl, guardRoutes, useAuth } from 'tokenlatch/vue'
import { createApp, h, ref, watch } from 'vue'
import { base, isHash, makeSession } from './auth.js'

const LINKS = { home: '/', orders: '/orders?page=2#top', users: '/users' }

export function start({ createRouter, createWebHashHistory, createWebHistory, RouterLink, RouterView }) {
  const { session, get } = makeSession({ onLoginRequired: ({ url }) => followUrl(router, url) })
  const titled = (path, title, meta) => ({ path, meta, component: { render: () => h('h1', title) } })

  const Login = {
    setup() {
      const { status } = useAuth()
      watch(status, (now) => now === 'signedIn' && followUrl(router, session.getReturnUrl()), { immediate: true })
      return () => h('h1', 'Login')
    },
  }
  const Orders = {
    setup() {
      const owner = ref()
      get('/orders').then(
        (name) => (owner.value = name),
        () => {},
      )
      const signOut = () => session.signOut().then(() => router.push('/'))
      return () =>
        owner.value && [
          h('h1', 'Orders'),
          h('p', `Orders of ${owner.value}`),
          h('input', { defaultValue: `Note by ${owner.value}` }),
          h('button', { onClick: signOut }, 'Sign out'),
        ]
    },
  }
  const App = {
    setup() {
      const { signInId } = useAuth()
      const links = () => Object.entries(LINKS).map(([name, to]) => h(RouterLink, { to }, () => name))
      return () => [...links(), h(RouterView, { key: signInId.value })]
    },
  }

  const router = createRouter({
    history: isHash ? createWebHashHistory() : createWebHistory(base),
    routes: [
      titled('/', 'Home'),
      titled('/403', 'Forbidden'),
      titled('/users', 'Users', { need: { roles: ['admin'] } }),
      { path: '/login', component: Login },
      { path: '/orders', component: Orders, meta: { login: true } },
    ],
  })
  guardRoutes(router, session, { loginPath: '/login', forbiddenPath: '/403' })
  createApp(App).use(createAuth(session)).use(router).mount('#app')
}
