<script setup lang="ts">
import { ref } from 'vue'
import { request } from './request'

const orders = ref('')

async function load() {
  orders.value = 'Loading'
  try {
    const lists = await Promise.all(['open', 'paid', 'sent'].map((state) => request.get(`/orders/${state}`)))
    orders.value = lists.join(', ')
  } catch {
    orders.value = 'Not loaded'
  }
}
load()
</script>

<template>
  <h1>Orders</h1>
  <output>{{ orders }}</output>
  <button @click="load">Reload</button>
</template>
