<script setup>
import { shallowRef } from 'vue'
import { useRouter } from 'vue-router'
import { useToast } from './toast.js'

const router = useRouter()
const toast = useToast()
/** The address that failed to open, as when the menu cannot be loaded. */
const failedPath = shallowRef()

router.onError((_error, to) => {
  failedPath.value = to.fullPath
})
router.afterEach(() => {
  failedPath.value = undefined
})
</script>

<template>
  <main v-if="failedPath" class="card alone">
    <h1>The page could not be loaded</h1>
    <button @click="router.replace(failedPath)">Try again</button>
  </main>
  <RouterView v-else />
  <p v-if="toast.text" class="toast" role="status">
    {{ toast.text }} <button aria-label="Close" @click="toast.show('')">×</button>
  </p>
</template>
