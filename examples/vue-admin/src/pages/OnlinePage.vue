<script setup>
import { onMounted, ref } from 'vue'
import { api } from '../api.js'

const logins = ref([])

async function load() {
  logins.value = (await api.get('/monitor/online/list')).rows
}
onMounted(load)

async function kickOut(tokenId) {
  await api.delete(`/monitor/online/${tokenId}`)
  await load()
}
</script>

<template>
  <h1>Who is online</h1>
  <table>
    <thead>
      <tr>
        <th>User name</th>
        <th>Action</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="{ tokenId, userName } in logins" :key="tokenId">
        <td>{{ userName }}</td>
        <td><button v-can="'monitor:online:forceLogout'" @click="kickOut(tokenId)">Kick out</button></td>
      </tr>
    </tbody>
  </table>
</template>
