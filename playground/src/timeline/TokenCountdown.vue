<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { computed, onUnmounted, ref } from 'vue'
import { usePlayground } from '../context'
import { DIALECTS } from '../setup/dialects'

const { accessTtlMs } = DIALECTS[usePlayground().choices.dialect]
const { status, expiresAt } = useAuth()
const now = ref(Date.now())
const timer = setInterval(() => {
  now.value = Date.now()
}, 500)
onUnmounted(() => clearInterval(timer))

// The clock can be a tick behind a new token.
const leftMs = computed(() => expiresAt.value && Math.min(accessTtlMs, Math.max(0, expiresAt.value - now.value)))
const text = computed(() => {
  if (status.value !== 'signedIn') return 'No token'
  if (leftMs.value === undefined) return 'This server gives no token lifetime'
  if (!leftMs.value) return 'Expired: the next request refreshes'
  const seconds = Math.ceil(leftMs.value / 1000)
  return `Token expires in ${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, '0')}`
})
</script>

<template>
  <div class="countdown" role="timer">
    <span class="dial" :style="{ '--left': `${(100 * (leftMs ?? 0)) / accessTtlMs}%` }" />{{ text }}
  </div>
</template>

<style scoped>
.countdown {
  font-size: 13px;
  font-variant-numeric: tabular-nums;
}
.dial {
  display: inline-block;
  width: 16px;
  height: 16px;
  margin-right: 7px;
  vertical-align: -3px;
}
.dial {
  border-radius: 50%;
  background: conic-gradient(var(--refreshing) var(--left), var(--line) 0);
}
</style>
