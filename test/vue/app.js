import { createFetch } from 'tokenlatch/fetch'
import { createAuth, guardRoutes } from 'tokenlatch/vue'
import { createApp, h, resolveDirective, withDirectives } from 'vue'
import { createRouter, createWebHashHistory, createWebHistory, RouterLink, RouterView } from 'vue-router'

const titled = (title) => ({ render: () => h('h1', title) })
const folder = location.pathname.split('/')[1]
const router = createRouter({
  history: folder === 'hash' ? createWebHashHistory() : createWebHistory(folder === 'app' ? '/app/' : '/'),
  routes: [
    { path: '/', component: titled('Home') },
    { path: '/login', component: titled('Login') },
    { path: '/orders/:id', component: titled('Order'), meta: { login: true } },
  ],
})

window.appFiles = { router }
const { session } = await import('manual:vue.md#`auth.ts`')
window.appFiles = { router, session }
Object.assign(window, { session, api: createFetch(session) }, await import('manual:vue.md#The login page'))

guardRoutes(router, session, { loginPath: '/login' })
const render = () => [
  h(RouterLink, { to: '/' }, () => 'home'),
  h(RouterLink, { to: '/orders/8' }, () => 'order'),
  withDirectives(h('button', { class: 'flex' }, 'Add'), [[resolveDirective('can'), 'user.add']]),
  h(RouterView),
]
const app = createApp({ render }).use(createAuth(session)).use(router)
await router.isReady()
app.mount('#app')
