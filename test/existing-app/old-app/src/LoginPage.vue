<script setup lang="ts">
import { ref } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { useUserStore } from './user'

const user = useUserStore()
const route = useRoute()
const router = useRouter()
const username = ref('')
const password = ref('')

async function submit() {
  try {
    await user.login(username.value, password.value)
  } catch {
    return // The interceptor has shown why.
  }
  router.push((route.query.redirect as string) || '/')
}
</script>

<template>
  <h1>Login</h1>
  <form @submit.prevent="submit">
    <label>Name <input v-model="username" /></label>
    <label>Password <input v-model="password" type="password" /></label>
    <button>Sign in</button>
  </form>
</template>
