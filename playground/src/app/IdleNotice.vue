<script setup lang="ts">
import { ref, watch } from 'vue'
import { usePlayground } from '../context'

const { signOutAt, hasTimedOut } = usePlayground().idle
const secondsLeft = ref(0)

watch(signOutAt, (time, _, onCleanup) => {
  if (!time) return
  const count = (): void => {
    secondsLeft.value = Math.max(0, Math.ceil((time - Date.now()) / 1000))
  }
  const timer = setInterval(count, 200)
  onCleanup(() => clearInterval(timer))
  count()
})
</script>

<template>
  <p v-if="signOutAt" role="alert">
    <strong>Still there?</strong> Move the pointer or press a key, in any tab.
    <span aria-hidden="true">Signing out in {{ secondsLeft }} s.</span>
  </p>
  <p v-else-if="hasTimedOut" role="alert">You were away, so you have been signed out.</p>
</template>

<style scoped>
p {
  padding: 8px 16px;
  background: var(--notice);
}
</style>
