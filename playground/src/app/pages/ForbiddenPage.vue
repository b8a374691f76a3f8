<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { watchEffect } from 'vue'
import { useRouter } from 'vue-router'
import NoticePage from './NoticePage.vue'

/** `page` is the address that was refused. */
const props = defineProps<{ page: string }>()

const { can } = useAuth()
const router = useRouter()

// The notice holds only while that page is forbidden. Another user may sign in here, or in another tab.
watchEffect(() => {
  const { need } = router.resolve(props.page).meta
  if (typeof need !== 'string') void router.replace('/')
  else if (can(need)) void router.replace(props.page)
})
</script>

<template>
  <NoticePage title="Not allowed" text="This account lacks the permission for that page. Sign in as admin to see it." />
</template>
