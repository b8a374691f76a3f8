<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { computed, nextTick, onMounted, useTemplateRef, watch } from 'vue'
import { RouterLink, RouterView, useRoute, useRouter } from 'vue-router'
import { usePlayground } from '../context'
import IdleNotice from './IdleNotice.vue'
import { loadProfile } from './profile'

const playground = usePlayground()
const { status, user, session } = useAuth()
const route = useRoute()
const router = useRouter()
const address = computed(() => router.resolve(route.fullPath).href)
const page = useTemplateRef('page')

// A reload can fall between the sign-in and its profile.
onMounted(async () => {
  await session.ready
  if (status.value === 'signedIn' && !user.value) await loadProfile(playground).catch(session.signOut)
})

// The control that had the focus goes with the old page. A keyboard user carries on from the new one.
watch(
  () => route.path,
  async () => {
    const hadFocus = page.value?.contains(document.activeElement)
    await nextTick()
    if (hadFocus) page.value?.focus({ preventScroll: true })
  },
)

function signOut(): void {
  page.value?.focus({ preventScroll: true })
  void session.signOut()
}
</script>

<template>
  <section class="card window" aria-label="The app">
    <div class="chrome">
      <h2>The app</h2>
      <code class="address" :title="address">{{ address }}</code>
    </div>
    <div class="bar">
      <nav aria-label="Pages">
        <RouterLink to="/orders">Orders</RouterLink>
        <RouterLink to="/users">Users</RouterLink>
        <RouterLink to="/react">React</RouterLink>
      </nav>
      <template v-if="status === 'signedIn'">
        <strong>{{ user?.name }}</strong>
        <button class="small" @click="signOut">Sign out</button>
      </template>
      <span v-else-if="status === 'signedOut'" class="muted">Guest</span>
    </div>
    <IdleNotice />
    <div ref="page" class="page" tabindex="-1"><RouterView /></div>
  </section>
</template>

<style scoped>
.window {
  padding: 0;
  overflow: hidden;
}
.chrome {
  display: flex;
  gap: 12px;
  align-items: center;
  padding: 9px 16px;
  background: var(--well);
}
.address {
  flex: 1;
  overflow: hidden;
  padding: 2px 10px;
  border-radius: 99px;
  background: var(--card);
  color: var(--muted);
}
.address {
  text-overflow: ellipsis;
  white-space: nowrap;
}
.bar {
  display: flex;
  gap: 10px;
  align-items: center;
  padding: 0 16px;
  border-block: 1px solid var(--line);
}
nav {
  display: flex;
  flex: 1;
  gap: 16px;
}
a {
  padding: 9px 0;
  color: var(--muted);
  font-weight: 600;
  text-decoration: none;
}
a:hover,
a[aria-current] {
  color: var(--ink);
}
a[aria-current] {
  box-shadow: 0 2px 0 var(--brand);
}
.page {
  min-height: 196px;
  padding: 14px 16px;
  outline: none;
}
</style>
