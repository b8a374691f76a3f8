import { createRouter, createWebHashHistory, createWebHistory, type Router } from 'vue-router'
import type { Choices } from '../setup/choices'
import LoginPage from './pages/LoginPage.vue'
import NoticePage from './pages/NoticePage.vue'
import OrdersPage from './pages/OrdersPage.vue'
import ReactPage from './pages/ReactPage.vue'
import UsersPage from './pages/UsersPage.vue'

const FORBIDDEN = {
  title: 'Not allowed',
  text: 'This account lacks the permission for that page. Sign in as admin to see it.',
}
const NOT_FOUND = { title: 'No such page', text: 'The shop has nothing at this address.' }

export function createAppRouter(routing: Choices['routing']): Router {
  return createRouter({
    history: routing === 'hash' ? createWebHashHistory('/') : createWebHistory(),
    routes: [
      { path: '/', redirect: '/orders' },
      { path: '/login', component: LoginPage },
      { path: '/orders', component: OrdersPage, meta: { login: true } },
      { path: '/users', component: UsersPage, meta: { need: 'user.list' } },
      // React guards this one itself, with <RequireAuth>.
      { path: '/react', component: ReactPage },
      { path: '/forbidden', component: NoticePage, props: FORBIDDEN, meta: { login: true } },
      { path: '/:rest(.*)', component: NoticePage, props: NOT_FOUND },
    ],
  })
}
