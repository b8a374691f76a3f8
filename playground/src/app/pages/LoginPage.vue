<script setup lang="ts">
import { followUrl, useAuth } from 'tokenlatch/vue'
import { ref, watch } from 'vue'
import { useRouter } from 'vue-router'
import { usePlayground } from '../../context'
import { useDraft } from '../../drafts'
import { describeFailure } from '../failure'
import { loadProfile } from '../profile'

const playground = usePlayground()
const { user, session } = useAuth()
const router = useRouter()
const username = useDraft('username', 'admin')
const password = useDraft('password', 'admin')
const isBusy = ref(false)
const problem = ref('')

// The profile comes last, from this form or from another tab, and the guard needs it.
watch(user, (known) => known && followUrl(router, session.getReturnUrl()), { immediate: true })

async function submit(): Promise<void> {
  if (isBusy.value) return
  isBusy.value = true
  problem.value = ''
  try {
    const reply = await playground.api.logIn(username.value.trim(), password.value)
    await session.signIn(reply).catch(() => {
      problem.value = 'Wrong user name or password.'
    })
    if (!problem.value) await loadProfile(playground)
  } catch (error) {
    problem.value = describeFailure(error)
    if (!user.value) await session.signOut()
  }
  isBusy.value = false
}
</script>

<template>
  <form class="stack" @submit.prevent="submit">
    <h3>Sign in to the shop</h3>
    <div class="row">
      <label class="field"
        >User name <input v-model="username" autocomplete="off" autocapitalize="none" required
      /></label>
      <label class="field">Password <input v-model="password" type="password" autocomplete="off" required /></label>
    </div>
    <button class="primary" :aria-busy="isBusy">{{ isBusy ? 'Signing in…' : 'Sign in' }}</button>
    <p v-if="problem" class="error" role="alert">{{ problem }}</p>
    <p v-else class="muted hint">
      Use <code>admin</code> or the read-only <code>viewer</code>. The password is the name.
    </p>
  </form>
</template>
