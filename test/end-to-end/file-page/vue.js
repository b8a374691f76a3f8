import { createAuth, followUrl, guardRoutes } from 'tokenlatch/vue'
import { createApp, h } from 'vue'
import { createRouter, createWebHashHistory, RouterView } from 'vue-router'
import { signIn, start } from './start.js'

const titled = (title) => ({ render: () => h('h1', title) })
const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    { path: '/login', component: titled('Login') },
    { path: '/orders/:id', component: titled('Order'), meta: { login: true } },
  ],
})
const session = start({ loginUrl: '#/login', onLoginRequired: ({ url }) => followUrl(router, url) })
guardRoutes(router, session, { loginPath: '/login' })
createApp(RouterView).use(createAuth(session)).use(router).mount('#app')

window.follow = (url) => followUrl(router, url)
window.logIn = async () => followUrl(router, await signIn(session))
