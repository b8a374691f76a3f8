import { createRouter, createWebHistory } from 'vue-router'
import AboutPage from './AboutPage.vue'
import AdminLayout from './AdminLayout.vue'
import LoginPage from './LoginPage.vue'
import OrdersPage from './OrdersPage.vue'
import ReportsPage from './ReportsPage.vue'

export const router = createRouter({
  history: createWebHistory('/admin/'),
  routes: [
    { path: '/login', component: LoginPage },
    { path: '/about', component: AboutPage },
    {
      path: '/',
      component: AdminLayout,
      redirect: '/orders',
      children: [
        { path: 'orders', component: OrdersPage },
        { path: 'reports', component: ReportsPage },
      ],
    },
  ],
})
