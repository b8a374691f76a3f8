<script setup>
import { useAuth } from 'tokenlatch/vue'
import { useMenu } from '../menu.js'

const { user, signOut } = useAuth()
const menu = useMenu()
</script>

<template>
  <div class="layout">
    <nav aria-label="Menu">
      <RouterLink to="/">Home</RouterLink>
      <RouterLink v-for="{ path, meta } in menu.items" :key="path" :to="path">{{ meta.title }}</RouterLink>
    </nav>
    <header>{{ user?.nickName }} <button @click="signOut">Sign out</button></header>
    <main class="card">
      <!-- Another user may sign in from another tab, and must not inherit this page's data. -->
      <RouterView v-if="user" :key="user.userId" />
    </main>
  </div>
</template>
