// Runs in Chromium. The bundler supplies the version of Vue, and the manual's blocks as 'recipe-*'.
import { installAuth } from 'recipe-auth'
import { finishLogin, guardRoutes } from 'recipe-guard'
import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import Vue from 'vue'
import VueRouter from 'vue-router-3'

const { mode, loginUrl, template } = window.settings
const session = createSession({ platform: browser(), apiUrl: '/api', backend: dualToken(), loginUrl })

const page = (name) => ({ render: (h) => h('h1', name) })
const routes = [
  ...['login', '403'].map((name) => ({ path: `/${name}`, component: page(name) })),
  { path: '/', component: page('home') },
  { path: '/orders', component: page('orders'), meta: { login: true } },
  {
    path: '/admin',
    component: { template: '<router-view />' },
    meta: { need: { roles: ['admin'] } },
    children: [{ path: 'users', component: page('users'), meta: { need: 'user.list' } }],
  },
]

Vue.use(VueRouter)
const router = new VueRouter({ mode, base: '/app/', routes })
installAuth(Vue, session)
guardRoutes(router, session)
new Vue({ router, template: `<div>${template}<router-view /></div>` }).$mount('#app')

window.app = {
  session,
  router,
  send: createFetch(session),
  finishLogin: (reply) => finishLogin(router, session, reply),
}
