<script setup lang="ts">
import { useUserStore } from './user'

const user = useUserStore()
</script>

<template>
  <header>{{ user.info?.name }} <button @click="user.logout()">Sign out</button></header>
  <RouterView />
</template>
