<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { useDraft } from '../../drafts'
import type { Order } from '../../server/orders'
import { useResource } from '../use-resource'

const { can } = useAuth()
const { data: orders, problem, update } = useResource<Order[]>('/orders')
const newItem = useDraft('newItem', '')

async function add(): Promise<void> {
  const item = newItem.value.trim()
  newItem.value = ''
  if (item && !(await update('POST', '/orders', { item }))) newItem.value ||= item
}
</script>

<template>
  <div class="stack">
    <h3>Orders</h3>
    <ul v-if="orders?.length" class="list">
      <li v-for="{ id, item } in orders" :key="id">
        <span>{{ item }}</span>
        <button
          v-can="'order.delete'"
          class="small"
          :aria-label="`Delete ${item}`"
          @click="update('DELETE', `/orders/${id}`)"
        >
          Delete
        </button>
      </li>
    </ul>
    <p v-else-if="!problem" class="muted">{{ orders ? 'No orders yet.' : 'Loading…' }}</p>
    <p v-if="problem" class="error" role="alert">
      {{ problem }} <button class="small" @click="update('GET', '/orders')">Reload</button>
    </p>
    <form v-if="can('order.add')" class="row" @submit.prevent="add">
      <input v-model="newItem" aria-label="New order" placeholder="New order" maxlength="80" required />
      <button>Add</button>
    </form>
    <p v-else class="muted hint">Add and Delete are hidden: this account may only read.</p>
  </div>
</template>
