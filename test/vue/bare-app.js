import { createSession } from 'tokenlatch'
import { browser } from 'tokenlatch/browser'
import { followUrl, guardRoutes } from 'tokenlatch/vue'
import { createApp, h } from 'vue'
import { createRouter, createWebHashHistory, createWebHistory, RouterLink, RouterView } from 'vue-router'

const titled = (title) => ({ render: () => h('h1', title) })
const router = createRouter({
  history: location.pathname === '/hash/' ? createWebHashHistory() : createWebHistory(),
  routes: [
    { path: '/', component: titled('Home') },
    { path: '/login', component: titled('Login') },
    { path: '/orders/:id', component: titled('Order'), meta: { login: true } },
  ],
})
const session = createSession({ platform: browser(), apiUrl: '/api', loginUrl: router.resolve('/login').href })
guardRoutes(router, session)

window.session = session
window.logIn = () => session.signIn({ accessToken: 'token' }).then(() => followUrl(router, session.getReturnUrl()))
const render = () => [
  h(RouterLink, { to: '/' }, () => 'home'),
  h(RouterLink, { to: '/orders/8' }, () => 'order'),
  h(RouterView),
]
createApp({ render }).use(router).mount('#app')
