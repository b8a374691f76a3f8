<script setup>
import { onMounted, ref } from 'vue'
import { api } from '../api.js'
import UploadButton from '../components/UploadButton.vue'
import { useToast } from '../toast.js'

const toast = useToast()
const users = ref([])

async function load() {
  users.value = (await api.get('/system/user/list')).rows
}
onMounted(load)

async function importUsers(file, onUploadProgress) {
  const { msg } = await api.postForm('/system/user/importData', { file }, { onUploadProgress })
  toast.show(msg)
  await load()
}

/** A plain link would carry no token, so the file comes through the client. */
async function exportUsers() {
  const href = URL.createObjectURL(await api.post('/system/user/export', undefined, { responseType: 'blob' }))
  Object.assign(document.createElement('a'), { href, download: 'users.csv' }).click()
  URL.revokeObjectURL(href)
}
</script>

<template>
  <h1>Users</h1>
  <div class="actions">
    <button @click="load">Reload</button>
    <UploadButton v-can="'system:user:import'" :request="importUsers">Import</UploadButton>
    <button v-can="'system:user:export'" @click="exportUsers">Export</button>
  </div>
  <table>
    <thead>
      <tr>
        <th>User name</th>
        <th>Name</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="{ userId, userName, nickName } in users" :key="userId">
        <td>{{ userName }}</td>
        <td>{{ nickName }}</td>
      </tr>
    </tbody>
  </table>
</template>
