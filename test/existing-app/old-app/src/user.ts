import { defineStore } from 'pinia'
import { ref } from 'vue'
import { request } from './request'
import { router } from './router'
import { removeTokens, setTokens } from './tokens'

export const useUserStore = defineStore('user', () => {
  const info = ref<{ name: string }>()
  const roles = ref<string[]>([])

  async function login(username: string, password: string) {
    setTokens(await request.post('/auth/login', { username, password }))
  }

  async function loadInfo() {
    const me: { user: { name: string }; roles: string[] } = await request.get('/me')
    info.value = me.user
    roles.value = me.roles
  }

  function reset() {
    removeTokens()
    info.value = undefined
    roles.value = []
  }

  async function logout() {
    await request.post('/auth/logout')
    reset()
    await router.push('/login')
  }

  return { info, roles, login, loadInfo, reset, logout }
})
