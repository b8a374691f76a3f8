<!-- Like Element Plus's el-upload with `http-request`: the app sends the file, so the widget needs no token. -->
<script setup>
import { ref, useTemplateRef } from 'vue'

const { request } = defineProps({ request: { type: Function, required: true } })
const input = useTemplateRef('input')
const percent = ref()

async function upload() {
  const [file] = input.value.files
  if (!file) return
  // Or the same file could not be chosen twice.
  input.value.value = ''
  percent.value = 0
  try {
    await request(file, ({ progress = 0 }) => {
      percent.value = Math.round(progress * 100)
    })
  } finally {
    percent.value = undefined
  }
}
</script>

<template>
  <span>
    <input ref="input" type="file" accept=".csv" hidden @change="upload" />
    <button v-if="percent === undefined" @click="input.click()"><slot /></button>
    <button v-else disabled>{{ percent }}%</button>
  </span>
</template>
