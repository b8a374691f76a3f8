<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { ref, useTemplateRef, watch } from 'vue'
import { usePlayground } from '../context'

const CODE = '123456'

const {
  server,
  session,
  secondFactor: { challenge },
} = usePlayground()
const { user } = useAuth()
const dialog = useTemplateRef('dialog')
const code = ref('')
const isWrong = ref(false)

watch(challenge, (open) => {
  code.value = ''
  isWrong.value = false
  if (open) dialog.value?.showModal()
  else dialog.value?.close()
})
// A sign-out in another tab leaves nothing to confirm.
watch(
  () => user.value?.name,
  () => challenge.value?.answer(false),
)

async function confirm(): Promise<void> {
  const open = challenge.value
  isWrong.value = code.value.trim() !== CODE
  if (!open || isWrong.value) return
  // OAuth 2 answers with a stronger token. Sa-Token keeps the old one, and remembers the check.
  const reply = server.passStepUp(open.requirement, user.value?.name)
  if (reply) await session.signIn(reply)
  open.answer(true)
}
</script>

<template>
  <dialog ref="dialog" class="card" aria-labelledby="factor-title" @cancel="challenge?.answer(false)">
    <form class="stack" @submit.prevent="confirm">
      <h2 id="factor-title">Confirm the payments</h2>
      <p class="muted">
        The payments are waiting behind this one prompt. The code is <code>{{ CODE }}</code>.
      </p>
      <label class="field"
        >One-time code <input v-model="code" inputmode="numeric" autocomplete="off" required
      /></label>
      <p v-if="isWrong" class="error" role="alert">That code is wrong.</p>
      <div class="row">
        <button class="primary">Confirm</button>
        <button type="button" @click="challenge?.answer(false)">Cancel</button>
      </div>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  width: min(340px, 100vw - 32px);
  margin-bottom: 10vh;
  color: inherit;
  box-shadow: 0 16px 48px #0004;
}
dialog::backdrop {
  background: #14162a33;
}
</style>
