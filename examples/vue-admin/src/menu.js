import { defineStore } from 'pinia'
import { ref } from 'vue'
import { api, session } from './api.js'

/** By the names that the server's menu uses. */
const PAGES = {
  UsersPage: () => import('./pages/UsersPage.vue'),
  OnlinePage: () => import('./pages/OnlinePage.vue'),
}

export const useMenu = defineStore('menu', () => {
  const items = ref([])

  session.whileSignedIn(() => () => {
    items.value = []
  })

  /** The guard's `prepare`. With `signal`, a reply that comes after a sign-out cannot reach the next user. */
  async function load({ addRoute, signal }) {
    const [{ user, roles, permissions }, menu] = await Promise.all([
      api.get('/getInfo', { signal }),
      api.get('/getRouters', { signal }),
    ])
    // RuoYi's administrator may do everything, not just what has three parts.
    await session.setProfile({ user, roles, permissions: permissions.map((name) => (name === '*:*:*' ? '*' : name)) })
    for (const { path, component, meta } of menu.data) addRoute('layout', { path, component: PAGES[component], meta })
    items.value = menu.data
  }

  return { items, load }
})
