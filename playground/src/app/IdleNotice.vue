<script setup lang="ts">
import { ref, useTemplateRef, watch } from 'vue'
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

// The user comes back to the reason and the login form, wherever the page was scrolled to.
watch(useTemplateRef('farewell'), (notice) => notice?.scrollIntoView({ block: 'center' }), { flush: 'post' })
</script>

<template>
  <p v-if="signOutAt" class="warning" role="alert">
    <strong>Still there?</strong> Tap, move the pointer or press a key, in any tab.
    <span aria-hidden="true">Signing out in {{ secondsLeft }} s.</span>
  </p>
  <p v-else-if="hasTimedOut" ref="farewell" role="alert">You were away, so you have been signed out.</p>
</template>

<style scoped>
p {
  padding: 8px 16px;
  background: var(--notice);
}
/* Fixed, as the app may be scrolled out of view. */
.warning {
  position: fixed;
  z-index: 2;
  inset: 10px 10px auto;
  max-width: 420px;
  margin-inline: auto;
  border: 1px solid var(--edge);
  border-radius: 8px;
  box-shadow: 0 8px 24px #0004;
}
</style>
