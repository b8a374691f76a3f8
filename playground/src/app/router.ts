import { createRouter, createWebHashHistory, createWebHistory, type Router } from 'vue-router'
import type { Choices } from '../setup/choices'
import ForbiddenPage from './pages/ForbiddenPage.vue'
import LoginPage from './pages/LoginPage.vue'
import NoticePage from './pages/NoticePage.vue'
import OrdersPage from './pages/OrdersPage.vue'
import ReactPage from './pages/ReactPage.vue'
import UsersPage from './pages/UsersPage.vue'

const NOT_FOUND = { title: 'No such page', text: 'The shop has nothing at this address.' }

export function createAppRouter(routing: Choices['routing']): Router {
  const router = createRouter({
    history: routing === 'hash' ? createWebHashHistory('/') : createWebHistory(),
    routes: [
      { path: '/', redirect: '/orders' },
      { path: '/login', component: LoginPage },
      { path: '/orders', component: OrdersPage, meta: { login: true } },
      { path: '/users', component: UsersPage, meta: { need: 'user.list' } },
      // React guards this one itself, with <RequireAuth>.
      { path: '/react', component: ReactPage },
      {
        path: '/forbidden',
        component: ForbiddenPage,
        props: ({ query }) => ({ page: `${query.page ?? '/'}` }),
        meta: { login: true },
      },
      { path: '/:rest(.*)', component: NoticePage, props: NOT_FOUND },
    ],
  })
  // The notice keeps the refused address in its own, which lasts through a reload and a trip to the login page.
  router.beforeEach((to, from) => {
    const refused = to.redirectedFrom ?? from
    if (to.path !== '/forbidden' || to.query.page || !refused.meta.need) return true
    return { path: to.path, query: { page: refused.fullPath } }
  })
  return router
}
