<script setup lang="ts">
import type { Users } from '../../server/mock'
import { useResource } from '../use-resource'

const { data: users, problem, update } = useResource<Users>('/users')
</script>

<template>
  <div class="stack">
    <h3>Users</h3>
    <ul v-if="users" class="list">
      <li v-for="({ permissions }, name) in users" :key="name">
        <span>{{ name }}</span> <code>{{ permissions.join(', ') }}</code>
      </li>
    </ul>
    <p v-else-if="problem" class="error" role="alert">
      {{ problem }} <button class="small" @click="update('GET', '/users')">Reload</button>
    </p>
    <p v-else class="muted">Loading…</p>
    <p class="muted hint">This route needs <code>user.list</code>, so the guard turns <code>viewer</code> away.</p>
  </div>
</template>
