<script setup>
import { followUrl, useAuth } from 'tokenlatch/vue'
import { reactive, watch } from 'vue'
import { useRouter } from 'vue-router'
import { api } from '../api.js'

const { status, session } = useAuth()
const router = useRouter()
const form = reactive({ username: 'admin', password: 'admin123' })

// The sign-in may come from this form or from another tab.
watch(status, (now) => now === 'signedIn' && followUrl(router, session.getReturnUrl()), { immediate: true })

const submit = async () => session.signIn(await api.post('/login', form))
</script>

<template>
  <form class="card alone" @submit.prevent="submit">
    <h1>Sign in</h1>
    <label>User name <input v-model="form.username" autocomplete="username" required /></label>
    <label>Password <input v-model="form.password" type="password" autocomplete="current-password" required /></label>
    <button>Sign in</button>
    <p>The accounts are admin and clerk.</p>
  </form>
</template>
