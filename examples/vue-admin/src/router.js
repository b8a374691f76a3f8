import { createRouter, createWebHistory } from 'vue-router'
import AdminLayout from './components/AdminLayout.vue'
import LoginPage from './pages/LoginPage.vue'
import NoticePage from './pages/NoticePage.vue'

const notice = (title, text) => ({ component: NoticePage, props: { title, text } })

/** The menu's routes are added under 'layout' after each sign-in. */
export const router = createRouter({
  history: createWebHistory(),
  routes: [
    { path: '/login', component: LoginPage },
    {
      path: '/',
      name: 'layout',
      component: AdminLayout,
      meta: { login: true },
      children: [
        { path: '', name: 'home', ...notice('Home', 'Choose a page from the menu.') },
        { path: '403', ...notice('Not allowed', 'Your account cannot open that page.') },
        { path: ':rest(.*)*', ...notice('No such page', 'Your menu has nothing at this address.') },
      ],
    },
  ],
})
